# shellcheck shell=bash
# Append to hadoop-env.sh. Without this flag hadoop-ec uses its slower scalar kernel.
export HADOOP_OPTS="${HADOOP_OPTS:-} --add-modules=jdk.incubator.vector"
