<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.hadoopec</groupId>
    <artifactId>hadoop-ec-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>hadoop-ec-tools</artifactId>
  <description>What an operator starts: the command line, and the work behind its commands.</description>

  <dependencies>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-sd</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-stair</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-array</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-entangle</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-hdfs</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-hdfs</artifactId>
      <version>${hadoop.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <!-- Only the option "mapreduce" loads it. Nothing that it depends on is needed to compile. -->
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-mapreduce-client-core</artifactId>
      <version>${hadoop.version}</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>com.google.code.gson</groupId>
      <artifactId>gson</artifactId>
      <version>2.15.0</version>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
      <version>0.10.2</version>
    </dependency>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-hdfs</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
