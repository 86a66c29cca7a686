<?xml version="1.0" encoding="UTF-8"?>
<!--
  Runs the jar and the cluster tests that are already built on another Hadoop:
  mvn -f test-cluster/other-hadoop.xml verify -Pslow -Dhadoop.version=3.3.6 -Drouter.version=3.3.6
  The tests of other JDKs run only by name. .ci/run shows how.
-->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.hadoopec</groupId>
    <artifactId>hadoop-ec-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>other-hadoop</artifactId>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-common</artifactId>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-hdfs</artifactId>
      <version>${hadoop.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-hdfs</artifactId>
      <version>${hadoop.version}</version>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-minikdc</artifactId>
      <version>${hadoop.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-mapreduce-client-common</artifactId>
      <version>${hadoop.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-distcp</artifactId>
      <version>${hadoop.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-hdfs-rbf</artifactId>
      <version>${router.version}</version>
    </dependency>
    <dependency>
      <!-- Since 3.4, the Router cannot load without it. -->
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-federation-balance</artifactId>
      <version>3.4.1</version>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <!-- Before 3.5, MiniDFSCluster needs JUnit 4 to load. -->
      <groupId>junit</groupId>
      <artifactId>junit</artifactId>
      <version>4.13.2</version>
    </dependency>
    <dependency>
      <groupId>org.mockito</groupId>
      <artifactId>mockito-core</artifactId>
      <version>5.24.0</version>
    </dependency>
  </dependencies>

  <build>
    <directory>target/hadoop-${hadoop.version}</directory>
    <outputDirectory>target/classes</outputDirectory>
    <testOutputDirectory>target/test-classes</testOutputDirectory>
    <plugins>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <forkCount>3</forkCount>
          <reuseForks>false</reuseForks>
          <!-- Without the second, the WebHDFS of a NameNode of 3.3.6 does not start on JDK 17. -->
          <argLine>${cluster.jvm.flags} --add-opens=java.base/java.lang=ALL-UNNAMED</argLine>
          <failIfNoTests>true</failIfNoTests>
          <includeJUnit5Engines>junit-jupiter</includeJUnit5Engines>
          <includes>
            <include>FileLengthsIT</include>
            <include>HealingIT</include>
            <include>SealingIT</include>
            <include>ClientIT</include>
            <include>Row*IT</include>
            <include>ApplicationsIT</include>
            <include>ChecksumIT</include>
            <include>WebHdfsIT</include>
            <include>WriterIT</include>
            <include>InterruptIT</include>
            <include>StreamIT</include>
            <include>MaintenanceIT</include>
            <include>PlacementIT</include>
            <include>RouterIT</include>
            <include>ProjectionIT</include>
            <include>InPlaceIT</include>
            <include>DeletedBlockIT</include>
            <include>LimitsIT</include>
            <include>HealOnReadIT</include>
            <include>GuardCareIT</include>
            <include>ConvertIT</include>
            <include>ConvertRacesIT</include>
            <!-- With -Pslow. -->
            <include>SecureServiceIT</include>
            <include>SecureHaIT</include>
            <include>EncryptedTransferIT</include>
          </includes>
          <additionalClasspathElements>
            <element>${project.basedir}/../hadoop-ec-dist/target/hadoop-ec.jar</element>
          </additionalClasspathElements>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
