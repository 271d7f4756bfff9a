<?xml version="1.0" encoding="UTF-8"?>
<project>
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>pipeport</groupId>
    <artifactId>pipeport-jvm</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>pipeport-spark</artifactId>
  <description>A Spark transformer for ONNX files, and TFRecords as DataFrames.</description>

  <properties>
    <spark.line>4</spark.line>
    <spark.version>4.3.0</spark.version>
    <scala.line>2.13</scala.line>
  </properties>

  <dependencies>
    <dependency>
      <groupId>pipeport</groupId>
      <artifactId>pipeport-scorer</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_${scala.line}</artifactId>
      <version>${spark.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <!-- Classes that were compiled for one Spark do not run on the other. -->
    <directory>target/spark-${spark.line}</directory>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <configuration>
          <outputFile>${project.basedir}/target/pipeport-spark-${spark.line}.jar</outputFile>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>spark-3.5</id>
      <properties>
        <spark.line>3.5</spark.line>
        <spark.version>3.5.10</spark.version>
        <scala.line>2.12</scala.line>
      </properties>
    </profile>
  </profiles>
</project>
