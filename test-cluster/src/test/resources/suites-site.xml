<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <property>
    <name>dfs.datanode.plugins</name>
    <value>io.hadoopec.testcluster.suites.PolicyInstaller</value>
  </property>
  <property>
    <name>dfs.namenode.fs-limits.min-block-size</name>
    <value>0</value>
    <description>As in Hadoop's own test settings, which its test jar lacks.</description>
  </property>
  <property>
    <name>dfs.heartbeat.interval</name>
    <value>1s</value>
  </property>
</configuration>
