package io.hadoopec.cli;

import io.hadoopec.internal.operation.FileOperation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "seal",
    description = {
      "Add sector protection to sd, stair and rs files.",
      "It checks each file, and changes none of its blocks. It is safe to stop and to run again. It needs the HDFS superuser."
    })
final class SealCommand extends BatchCommand {
  @Mixin private SealingOptions sealing = new SealingOptions();

  @Override
  FileOperation operation() {
    return sealing.sealer();
  }
}
