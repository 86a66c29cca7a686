package io.hadoopec.testcluster.suites;

import io.hadoopec.internal.array.RotatedRsCodec;

class RotatedRsSuitesIT extends DataPathSuites {
  RotatedRsSuitesIT() {
    super(new RotatedRsCodec());
  }
}
