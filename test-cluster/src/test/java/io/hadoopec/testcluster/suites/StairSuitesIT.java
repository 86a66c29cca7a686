package io.hadoopec.testcluster.suites;

import io.hadoopec.internal.stair.StairCodec;

class StairSuitesIT extends DataPathSuites {
  StairSuitesIT() {
    super(new StairCodec());
  }
}
