/** A code as a geometry and its equations, and the solver that decodes any of them. */
@NullMarked
package io.hadoopec.internal.code;

import org.jspecify.annotations.NullMarked;
