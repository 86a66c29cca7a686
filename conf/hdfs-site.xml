<?xml version="1.0" encoding="UTF-8"?>
<!-- Merge into hdfs-site.xml on DataNodes. -->
<configuration>
  <property>
    <name>dfs.datanode.ec.reconstruction.validation</name>
    <value>true</value>
    <description>Check each rebuilt block by decoding one of its sources back from it.</description>
  </property>
  <property>
    <name>dfs.datanode.plugins</name>
    <value>io.hadoopec.hdfs.HadoopEcDataNodePlugin</value>
    <description>
      Rebuilds the blocks of the -rows policies. If the site has plugins, add this one after a comma.
      A DataNode without the jar does not start with this setting.
    </description>
  </property>
</configuration>
