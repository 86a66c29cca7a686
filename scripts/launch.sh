# shellcheck shell=bash
# Sourced by the run scripts.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# build_if_stale MODULE: builds the module and the jar, unless they are newer than every source.
build_if_stale() {
  local module=$1
  local stamp=$root/$module/target/built log=$root/$module/target/build.log
  if [[ -f $stamp && -f $root/hadoop-ec-dist/target/hadoop-ec.jar &&
    -z $(find "$root"/pom.xml "$root"/*/pom.xml "$root"/*/src/main -newer "$stamp" -print -quit) ]]; then
    return
  fi
  if ! command -v mvn >/dev/null; then
    echo "Building needs Maven 3.8 or later, and mvn is not on the PATH." >&2
    exit 3
  fi
  echo "Building. The first time, Maven has to download Hadoop." >&2
  mkdir -p "$root/$module/target"
  if ! (cd "$root" && mvn -B -ntp -Dmaven.test.skip -pl "$module" -am package) >"$log" 2>&1 </dev/null; then
    tail -n 30 "$log" >&2
    echo "The build failed. Its log is $log" >&2
    exit 3
  fi
  touch "$stamp"
}

# launch MODULE JAVA_ARGUMENTS...: runs Java on the jar as shipped, with conf/hadoop-env.sh's flags.
# The class path ends with more_jars, if that is set.
launch() {
  local module=$1 flags
  shift
  build_if_stale "$module"
  # shellcheck source=conf/hadoop-env.sh
  source "$root/conf/hadoop-env.sh"
  read -ra flags <<<"${HADOOP_OPTS:-}"
  local class_path=$root/hadoop-ec-dist/target/hadoop-ec.jar:$root/$module/target/classes
  class_path+=:$(<"$root/$module/target/libraries.txt")${more_jars:+:$more_jars}
  # The JVM announces the incubator module, and on newer JDKs what Hadoop's libraries call.
  exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" "${flags[@]}" -cp "$class_path" "$@" \
    2> >(grep --line-buffered -avE '^(WARNING: |$)' >&2)
}
