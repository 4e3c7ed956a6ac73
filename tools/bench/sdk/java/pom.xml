<?xml version="1.0" encoding="UTF-8"?>
<!-- Only names the jars to fetch. java-drivers.ts supplies the version and compiles the drivers. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>local</groupId>
  <artifactId>sdk-drivers</artifactId>
  <version>0</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>com.sportradar.mbs.sdk</groupId>
      <artifactId>mbs-sdk</artifactId>
      <version>${sdk.version}</version>
    </dependency>
  </dependencies>
</project>
