package io.hadoopec.internal.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.operation.FileOperation;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.operation.Sealer;
import org.junit.jupiter.api.Test;

/** The lines are those that the first release writes, whose tasks and clients work with ours. */
class JobFormatTest {
  private static void assertTravelsAs(FileOperation operation, String json) {
    FileTask task = new FileTask(operation, 5, "/s");
    String line = "{\"treatment\":" + json + ",\"kibPerSecond\":5,\"staging\":\"/s\"}";
    assertThat(Json.write(task)).isEqualTo(line);
    assertThat(Json.read(line, FileTask.class)).isEqualTo(task);
  }

  @Test
  void operationsKeepTheirNames() {
    assertTravelsAs(new Sealer("1,2"), "{\"kind\":\"SEAL\",\"rsCoverage\":\"1,2\"}");
    assertTravelsAs(new Scrubber(false), "{\"kind\":\"SCRUB\"}");
    assertTravelsAs(new Scrubber(true), "{\"kind\":\"REPAIR\"}");
    assertTravelsAs(new Scrubber(false, true), "{\"kind\":\"SCRUB\",\"full\":true}");
  }

  @Test
  void fileWithoutAnAddressIsFoundByItsId() {
    String line = "{\"fileSystem\":\"hdfs://a\",\"path\":\"/f\",\"id\":7}";
    assertThat(Json.read(line, FileTask.Item.class).address()).isEqualTo("/.reserved/.inodes/7");
  }
}
