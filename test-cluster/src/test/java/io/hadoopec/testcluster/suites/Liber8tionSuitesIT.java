package io.hadoopec.testcluster.suites;

import io.hadoopec.internal.array.Liber8tionCodec;

class Liber8tionSuitesIT extends DataPathSuites {
  Liber8tionSuitesIT() {
    super(new Liber8tionCodec());
  }
}
