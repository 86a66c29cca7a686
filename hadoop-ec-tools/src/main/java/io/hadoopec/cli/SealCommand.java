package io.hadoopec.cli;

import io.hadoopec.internal.operation.FileOperation;
import io.hadoopec.internal.operation.Sealer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "seal",
    description = {
      "Add sector protection to sd, stair and rs files.",
      "It checks each file, and changes none of its blocks. It is safe to stop and to run again. It needs the HDFS superuser."
    })
final class SealCommand extends BatchCommand {
  @Mixin private CoverageOption coverage = new CoverageOption();

  @Override
  FileOperation operation() {
    return new Sealer(coverage.value);
  }
}
