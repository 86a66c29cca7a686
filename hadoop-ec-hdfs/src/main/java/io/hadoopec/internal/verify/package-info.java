/**
 * Tells whether a group's blocks agree, with little traffic where their nodes offer the service,
 * and patches them.
 */
@NullMarked
package io.hadoopec.internal.verify;

import org.jspecify.annotations.NullMarked;
