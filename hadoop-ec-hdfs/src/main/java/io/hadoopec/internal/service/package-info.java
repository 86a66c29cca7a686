/** The service's RPC protocol: its messages, its client, and its place on a DataNode's server. */
@NullMarked
package io.hadoopec.internal.service;

import org.jspecify.annotations.NullMarked;
