package io.hadoopec.testcluster.suites;

import io.hadoopec.internal.sd.SdCodec;

class SdSuitesIT extends DataPathSuites {
  SdSuitesIT() {
    super(new SdCodec());
  }
}
