<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.hadoopec</groupId>
    <artifactId>hadoop-ec-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>hadoop-ec-core</artifactId>
  <description>Fields, the kernel, the code model, plans, and any code as a Hadoop raw coder.</description>

  <properties>
    <loops.directory>${project.build.directory}/generated-sources/loops</loops.directory>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.hadoopec</groupId>
      <artifactId>hadoop-ec-native</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <!--
    The generated loops are the only code that uses the Vector API. They are compiled apart, so
    nothing else can come to depend on the incubator module.
  -->
  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>generate-loops</id>
            <phase>compile</phase>
            <goals>
              <goal>java</goal>
            </goals>
            <configuration>
              <mainClass>io.hadoopec.internal.kernel.LoopGenerator</mainClass>
              <arguments>
                <argument>${loops.directory}</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>compile-loops</id>
            <phase>process-classes</phase>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <compileSourceRoots>${loops.directory}</compileSourceRoots>
              <!-- The release option hides the Vector API's superclasses from javac 17. -->
              <release combine.self="override"/>
              <source>17</source>
              <target>17</target>
              <showWarnings>false</showWarnings>
              <compilerArgs>
                <arg>--add-modules=jdk.incubator.vector</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <excludes>
            <exclude>**/LoopGenerator*</exclude>
          </excludes>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
