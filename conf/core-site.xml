<?xml version="1.0" encoding="UTF-8"?>
<!-- Merge into core-site.xml on DataNodes and clients. -->
<configuration>
  <property>
    <name>io.erasurecode.codec.rs.rawcoders</name>
    <value>rs_native,rs_hadoopec,rs_java</value>
    <description>Native ISA-L where it is present, then hadoop-ec, then Hadoop's Java coder.</description>
  </property>
  <property>
    <name>io.erasurecode.codec.xor.rawcoders</name>
    <value>xor_native,xor_hadoopec,xor_java</value>
    <description>The same order for XOR.</description>
  </property>
  <property>
    <name>fs.hdfs.impl</name>
    <value>io.hadoopec.hdfs.HadoopEcFileSystem</value>
    <description>
      Readers that need little memory, go around slow nodes, and use seals. Set this only where
      the jar is on the class path: a JVM without it skips our coders, but fails on this.
    </description>
  </property>
  <property>
    <name>fs.AbstractFileSystem.hdfs.impl</name>
    <value>io.hadoopec.hdfs.HadoopEcFs</value>
    <description>The same readers for FileContext, and likewise only where the jar is.</description>
  </property>
  <property>
    <name>fs.AbstractFileSystem.ae.impl</name>
    <value>io.hadoopec.entangle.ArchiveFs</value>
    <description>Archives for FileContext. FileSystem finds ae:// without a setting.</description>
  </property>
  <property>
    <name>hadoop.ec.heal-on-read</name>
    <value>true</value>
    <description>A reader tells the DataNode of a bad sector that it meets, and the DataNode heals it.</description>
  </property>
  <property>
    <name>hadoop.ec.read.hedge</name>
    <value>true</value>
    <description>A reader decodes from parity rather than wait for a node that is far slower than the rest.</description>
  </property>
</configuration>
