# shellcheck shell=bash
# Link this file into $HADOOP_CONF_DIR/shellprofile.d. Every Hadoop command and daemon then gets
# the jar and the JVM flag.

HADOOP_EC_HOME=${HADOOP_EC_HOME:-$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")}

hadoop_add_profile hadoopec

# On a JVM before 17 the jar would break all erasure coding, and the flag would stop the JVM.
function _hadoopec_fits {
  ! grep -Eqs '^JAVA_VERSION="([0-9]|1[0-6])[."]' "${JAVA_HOME:-}/release"
}

function _hadoopec_hadoop_classpath {
  if ! _hadoopec_fits; then
    hadoop_error "WARNING: hadoop-ec is left out. It needs JDK 17 or later, and JAVA_HOME is $JAVA_HOME."
  elif [[ ! -f $HADOOP_EC_HOME/lib/hadoop-ec.jar ]]; then
    hadoop_error "WARNING: hadoop-ec is left out. Set HADOOP_EC_HOME to the directory that has lib/hadoop-ec.jar."
  else
    hadoop_add_classpath "$HADOOP_EC_HOME/lib/hadoop-ec.jar"
  fi
}

function _hadoopec_hadoop_finalize {
  if _hadoopec_fits; then
    hadoop_add_param HADOOP_OPTS jdk.incubator.vector --add-modules=jdk.incubator.vector
  fi
}
