/** What the job tests load into other JVMs. */
@NullMarked
package io.hadoopec.testjobs;

import org.jspecify.annotations.NullMarked;
