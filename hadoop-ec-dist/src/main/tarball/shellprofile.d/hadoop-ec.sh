# shellcheck shell=bash
# Link this file into $HADOOP_CONF_DIR/shellprofile.d. Every Hadoop command and daemon then gets
# the jars, and the JVM flag if its JVM can take it.

HADOOP_EC_HOME=${HADOOP_EC_HOME:-$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")}

hadoop_add_profile hadoopec

# An old JVM gets it too: the settings name its classes, which there do as Hadoop's own do.
function _hadoopec_hadoop_classpath {
  if [[ -f $HADOOP_EC_HOME/lib/hadoop-ec.jar ]]; then
    hadoop_add_classpath "$HADOOP_EC_HOME/lib/hadoop-ec.jar"
    # The accelerator is optional. Delete its jar to code in Java alone.
    if [[ -f $HADOOP_EC_HOME/lib/hadoop-ec-native.jar ]]; then
      hadoop_add_classpath "$HADOOP_EC_HOME/lib/hadoop-ec-native.jar"
    fi
  else
    hadoop_error "WARNING: hadoop-ec is left out. Set HADOOP_EC_HOME to the directory that has lib/hadoop-ec.jar."
  fi
}

function _hadoopec_hadoop_finalize {
  if [[ -f $HADOOP_EC_HOME/conf/hadoop-env.sh ]]; then
    # shellcheck source=conf/hadoop-env.sh
    source "$HADOOP_EC_HOME/conf/hadoop-env.sh"
  fi
}
