# shellcheck shell=bash disable=SC2154
# Sourced by test-cluster/run: an HDFS whose daemons are processes, on the jar and conf/ as shipped.

state=${HADOOP_EC_STATE:-$root/test-cluster/state}
port=${HADOOP_EC_PORT:-18020}
# Enough for 6+3, with spares for three lost blocks and two damaged ones.
data_nodes=${HADOOP_EC_DATANODES:-14}

fail() {
  echo "$2" >&2
  exit "$1"
}

# site FILE NAME=VALUE...: the shipped file, and then what any site has to add.
site() {
  local file=$1 setting
  shift
  {
    echo '<configuration xmlns:xi="http://www.w3.org/2001/XInclude">'
    echo "  <xi:include href=\"shipped/$file\"/>"
    for setting; do
      echo "  <property><name>${setting%%=*}</name><value>${setting#*=}</value></property>"
    done
    echo '</configuration>'
  } >"$state/conf/$file"
}

# A copy, so that a build does not change the jar under running daemons.
# shellcheck disable=SC2016
configure() {
  mkdir -p "$state/conf" "$state/lib"
  cp -r "$root/conf" "$state/conf/shipped"
  cp "$root"/hadoop-ec-dist/target/hadoop-ec.jar "$root"/test-cluster/target/libraries.txt "$state/lib"
  cp -r "$root/test-cluster/target/classes" "$state/lib/classes"
  site core-site.xml "fs.defaultFS=hdfs://127.0.0.1:$port" 'hadoop.tmp.dir=${node.dir}'
  site hdfs-site.xml "dfs.namenode.http-address=127.0.0.1:$((port + 1))" dfs.datanode.hostname=127.0.0.1 \
    dfs.datanode.{,http.,ipc.}address=127.0.0.1:0 dfs.heartbeat.interval=1s \
    dfs.namenode.heartbeat.recheck-interval=60000 dfs.namenode.redundancy.considerLoad=false \
    dfs.namenode.safemode.extension=0 dfs.datanode.scan.period.hours=-1 \
    'dfs.namenode.name.dir=${node.dir}/name' 'dfs.datanode.data.dir=${node.dir}/data'
}

# set_java NAME LOG_LEVEL: the start of a command line, for the daemon or client of that name.
# If software is set, it names a directory with the conf/ and the lib/hadoop-ec.jar of another release.
set_java() {
  local flags home=${software:-$state}
  # shellcheck source=conf/hadoop-env.sh
  source "$home/conf/shipped/hadoop-env.sh"
  read -ra flags <<<"${HADOOP_OPTS:-}"
  java=("${JAVA_HOME:+$JAVA_HOME/bin/}java" "${flags[@]}" -Xmx512m -XX:+UseSerialGC
    "-Dnode.dir=$state/$1" "-Dlevel=$2" -Dlog4j.configuration=stderr-log4j.properties
    -cp "$home/conf:$home/lib/hadoop-ec.jar:$state/lib/classes:$(<"$state/lib/libraries.txt")")
}

client() {
  set_java client ERROR
  "${java[@]}" "$@" 2> >(grep --line-buffered -avE '^WARNING: (Using incubator|.*sun\.misc\.Unsafe|Please consider)' >&2)
}

# A process id may have been given to another process since it was noted.
is_running() {
  [[ -f $state/$1.pid && $(ps -ww -o args= -p "$(<"$state/$1.pid")") == *"-Dnode.dir=$state/$1 "* ]]
}

# start NAME CLASS ARGUMENT...
start() {
  is_running "$1" && return
  set_java "$1" INFO
  nohup "${java[@]}" "${@:2}" >>"$state/$1.log" 2>&1 </dev/null &
  echo $! >"$state/$1.pid"
  disown
}

halt() {
  local name
  for name; do
    if is_running "$name"; then kill -9 "$(<"$state/$name.pid")"; fi
  done
  for name; do
    while is_running "$name"; do sleep 0.1; done
  done
}

require_up() {
  is_running namenode || fail 3 "No cluster is running. Start one with: test-cluster/run up"
}

format() {
  [[ $data_nodes =~ ^([1-9]|[12][0-9]|3[0-2])$ ]] || fail 2 "HADOOP_EC_DATANODES must be 1 to 32."
  [[ $port =~ ^[0-9]{4,5}$ ]] || fail 2 "HADOOP_EC_PORT must be a port number."
  if [[ ! -f $state/formatted ]]; then
    [[ ! -e $state || -d $state/conf/shipped || -z $(ls -A "$state") ]] || fail 2 "$state is not empty."
    build_if_stale test-cluster
    rm -rf "$state"
    configure
    set_java namenode INFO
    "${java[@]}" org.apache.hadoop.hdfs.server.namenode.NameNode -format >"$state/namenode.log" 2>&1 ||
      fail 3 "The NameNode could not be formatted. Its log is $state/namenode.log"
    touch "$state/formatted"
  fi
}

# await_ready POLICY_FILE: waits for all DataNodes, and enables those policies.
await_ready() {
  software=$state client io.hadoopec.internal.testcluster.Caretaker ready "$data_nodes" "$1"
}

up() {
  local node
  format
  echo "Starting a NameNode and $data_nodes DataNodes. Their logs are in $state"
  start namenode org.apache.hadoop.hdfs.server.namenode.NameNode
  # Two at a time, since a DataNode's start is all computing.
  for ((node = 1; node <= data_nodes; node++)); do
    is_running "datanode-$node" && continue
    : >"$state/datanode-$node.log"
    start "datanode-$node" org.apache.hadoop.hdfs.server.datanode.DataNode
    ((node % 2)) || await_data_node "$node"
  done
  for ((node = 1; node <= data_nodes; node++)); do await_data_node "$node"; done
  await_ready "${software:-$state}/conf/shipped/ec-policies.xml"
  if (($#)); then start_guard; fi
}

start_guard() {
  local page=127.0.0.1:$((port + 2))
  is_running guard || : >"$state/guard.log"
  start guard io.hadoopec.cli.HadoopEc guard --check-every 2s --scrub-every 2min --http "$page"
  until grep -qs 'Its page is' "$state/guard.log"; do
    sleep 0.3
    is_running guard || fail 3 "The guard did not start. Its log is $state/guard.log"
  done
  echo "A guard is running. Its page is http://$page/ and its log is $state/guard.log"
}

await_data_node() {
  local deadline=$((SECONDS + 180))
  until grep -qs 'successfully registered with NN' "$state/datanode-$1.log"; do
    sleep 0.3
    is_running namenode || fail 3 "The NameNode has stopped. If port $port is taken, run down and set HADOOP_EC_PORT. Its log is $state/namenode.log"
    if ((SECONDS > deadline)) || ! is_running "datanode-$1"; then
      fail 3 "DataNode $1 did not start. Its log is $state/datanode-$1.log"
    fi
  done
}

daemons() {
  local file
  for file in "$state"/$1.pid; do
    if [[ -f $file ]]; then basename "$file" .pid; fi
  done | sort -V
}

down() {
  local names
  [[ -d $state/conf/shipped ]] || fail 0 "No cluster is running."
  mapfile -t names < <(daemons '*')
  halt "${names[@]}"
  rm -rf "$state"
  echo "The cluster is stopped, and its data deleted."
}

stop() {
  local name running=()
  require_up
  for name in $(daemons 'datanode-*'); do
    if is_running "$name"; then running+=("$name"); fi
  done
  [[ $1 =~ ^[1-9][0-9]?$ && $1 -le ${#running[@]} ]] || fail 2 "N must be 1 to ${#running[@]}, the DataNodes that run."
  halt "${running[@]:0:$1}"
  echo "Stopped ${running[*]:0:$1}. The NameNode notices in about two minutes. To start them again: test-cluster/run up"
}

corrupt() {
  local name directories=()
  require_up
  for name in $(daemons 'datanode-*'); do
    if is_running "$name"; then directories+=("$state/$name"); fi
  done
  client io.hadoopec.internal.testcluster.Caretaker corrupt "$1" "${directories[@]}"
}

hdfs() {
  local class
  case ${1:-} in
    dfs) class=org.apache.hadoop.fs.FsShell ;;
    ec) class=org.apache.hadoop.hdfs.tools.ECAdmin ;;
    fsck) class=org.apache.hadoop.hdfs.tools.DFSck ;;
    dfsadmin) class=org.apache.hadoop.hdfs.tools.DFSAdmin ;;
    debug) class=org.apache.hadoop.hdfs.tools.DebugAdmin ;;
    balancer) class=org.apache.hadoop.hdfs.server.balancer.Balancer ;;
    storagepolicies) class=org.apache.hadoop.hdfs.tools.StoragePolicyAdmin ;;
    *) fail 2 "hdfs takes dfs, ec, fsck, dfsadmin, debug, balancer or storagepolicies." ;;
  esac
  require_up
  client "$class" "${@:2}"
}

# There is no YARN, so DistCp's job runs in the client's JVM.
hadoop() {
  case ${1:-} in
    fs) hdfs dfs "${@:2}" ;;
    distcp)
      require_up
      client org.apache.hadoop.tools.DistCp "-Dmapreduce.jobtracker.staging.root.dir=$state/client/staging" "${@:2}"
      ;;
    *) fail 2 "hadoop takes fs or distcp." ;;
  esac
}
