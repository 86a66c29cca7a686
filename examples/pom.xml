<?xml version="1.0" encoding="UTF-8"?>
<!-- A project outside hadoop-ec's build. Run mvn install there, and then mvn test here. -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>org.example</groupId>
  <artifactId>hadoop-ec-examples</artifactId>
  <version>1</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>17</maven.compiler.release>
    <hadoop-ec.version>0.1.0-SNAPSHOT</hadoop-ec.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-sd</artifactId>
      <version>${hadoop-ec.version}</version>
    </dependency>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-stair</artifactId>
      <version>${hadoop-ec.version}</version>
    </dependency>
    <dependency>
      <!-- The cluster. It brings Hadoop, JUnit 5 and the rest of hadoop-ec. -->
      <groupId>io.hadoopec</groupId>
      <artifactId>test-cluster</artifactId>
      <version>${hadoop-ec.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <argLine>--add-modules=jdk.incubator.vector</argLine>
          <redirectTestOutputToFile>true</redirectTestOutputToFile>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
