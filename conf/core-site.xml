<?xml version="1.0" encoding="UTF-8"?>
<!-- Merge into core-site.xml on DataNodes and clients. A JVM without the jar skips our coders. -->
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
</configuration>
