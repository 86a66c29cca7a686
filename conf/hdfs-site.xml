<?xml version="1.0" encoding="UTF-8"?>
<!-- Merge into hdfs-site.xml on DataNodes. -->
<configuration>
  <property>
    <name>dfs.datanode.ec.reconstruction.validation</name>
    <value>true</value>
    <description>Prove each rebuilt block against the other blocks before it becomes final.</description>
  </property>
  <property>
    <name>dfs.datanode.plugins</name>
    <value>io.hadoopec.hdfs.HadoopEcDataNodePlugin</value>
    <description>
      Takes over the rebuilds of striped blocks, and the reads of WebHDFS. If the site has plugins, add
      this one after a comma. A DataNode without the jar does not start with this setting.
    </description>
  </property>
  <property>
    <name>hadoop.ec.datanode.service</name>
    <value>true</value>
    <description>Lets scrubs, seals and rebuilds compute on this node, and heal its blocks in place.</description>
  </property>
  <property>
    <name>hadoop.ec.datanode.projections</name>
    <value>true</value>
    <description>
      Rebuild one lost block with a quarter to 40% less traffic. Every other block is read for that,
      so turn it off where disks, and not the network, limit rebuilds.
    </description>
  </property>
</configuration>
