/** The one engine: the steps that turn given symbols into wanted ones, and what runs them. */
@NullMarked
package io.hadoopec.internal.program;

import org.jspecify.annotations.NullMarked;
