<?xml version="1.0" encoding="UTF-8"?>
<!-- Merge into hdfs-site.xml on DataNodes. -->
<configuration>
  <property>
    <name>dfs.datanode.ec.reconstruction.validation</name>
    <value>true</value>
    <description>Check each rebuilt block by decoding one of its sources back from it.</description>
  </property>
</configuration>
