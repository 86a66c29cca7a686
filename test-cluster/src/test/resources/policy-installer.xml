<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <property>
    <name>dfs.datanode.plugins</name>
    <value>io.hadoopec.testcluster.suites.PolicyInstaller</value>
  </property>
</configuration>
