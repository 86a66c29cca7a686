package io.hadoopec.cli;

import io.hadoopec.internal.care.Result;
import io.hadoopec.internal.care.Sealer;
import io.hadoopec.internal.care.Site;
import io.hadoopec.internal.group.StripedFile;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "seal",
    description = {
      "Add sector protection to sd, stair and rs files.",
      "It reads each file once, and changes none of its blocks. It is safe to stop and to run again. It needs the HDFS superuser."
    })
final class SealCommand extends BatchCommand {
  @Mixin private CoverageOption coverage = new CoverageOption();

  @Override
  Result process(Site site, StripedFile file) throws IOException {
    return new Sealer(site, coverage.value).seal(file);
  }

  @Override
  boolean writes() {
    return true;
  }
}
