# shellcheck shell=bash
# Append to hadoop-env.sh, after the lines that set JAVA_HOME and HADOOP_OPTS. Without this flag or
# the accelerator, hadoop-ec uses its slower scalar kernel. The flag stops a JVM that lacks the
# module, such as JDK 8 or 11, so the JVM must show that it has it.
if [[ ${HADOOP_OPTS:-} != *jdk.incubator.vector* ]] && {
  grep -qs '^MODULES=.*jdk\.incubator\.vector' "${JAVA_HOME:-/nonexistent}/release" ||
    [[ $("${JAVA_HOME:+$JAVA_HOME/bin/}java" --list-modules 2>/dev/null) == *jdk.incubator.vector* ]]
}; then
  export HADOOP_OPTS="${HADOOP_OPTS:-} --add-modules=jdk.incubator.vector"
fi
