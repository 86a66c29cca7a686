package io.hadoopec.testcluster.suites;

import io.hadoopec.sd.SdCodec;

class SdSuitesIT extends DataPathSuites {
  SdSuitesIT() {
    super(new SdCodec());
  }
}
