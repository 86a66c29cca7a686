package io.hadoopec.dist;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.kernel.Kernels;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Fails a test class unless all its coding was done by the kernel that the property {@code
 * test.kernel} names: {@code scalar}, {@code native}, {@code vector}, or {@code vector-BITS}.
 */
final class ExpectedKernel implements BeforeAllCallback, AfterAllCallback {
  private Kernels.Usage before;

  @Override
  public void beforeAll(ExtensionContext context) {
    before = Kernels.usage();
  }

  @Override
  public void afterAll(ExtensionContext context) {
    Kernels.Usage after = Kernels.usage();
    String expected = System.getProperty("test.kernel", "vector");
    List<String> ran = new ArrayList<>();
    if (after.scalarBytes() > before.scalarBytes()) {
      ran.add("scalar");
    }
    if (after.vectorBytes() > before.vectorBytes()) {
      ran.add(expected.equals("vector") ? "vector" : "vector-" + after.vectorBits());
    }
    if (after.nativeBytes() > before.nativeBytes()) {
      ran.add("native");
    }
    assertThat(ran).as("the kernels that ran").containsExactly(expected);
  }
}
