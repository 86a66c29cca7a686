<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <property>
    <name>fs.hdfs.impl</name>
    <value>io.hadoopec.hdfs.HadoopEcFileSystem</value>
  </property>
  <property>
    <name>dfs.namenode.fs-limits.min-block-size</name>
    <value>0</value>
    <description>As in Hadoop's own test settings, which its test jar lacks.</description>
  </property>
</configuration>
