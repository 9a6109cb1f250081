<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.kronflow</groupId>
    <artifactId>kronflow-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>kronflow-io</artifactId>

  <dependencies>
    <dependency>
      <groupId>org.kronflow</groupId>
      <artifactId>kronflow-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.snakeyaml</groupId>
      <artifactId>snakeyaml-engine</artifactId>
      <!-- Version 3 does not export the event parser that reads large files. -->
      <version>2.10</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <version>2.23.1</version>
    </dependency>
    <dependency>
      <groupId>de.siegmar</groupId>
      <artifactId>fastcsv</artifactId>
      <version>4.4.0</version>
    </dependency>
    <dependency>
      <groupId>us.hebi.matlab.mat</groupId>
      <artifactId>mfl-core</artifactId>
      <version>0.5.15</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>api-of-d3cbe9f</id>
            <phase>verify</phase>
            <goals><goal>cmp</goal></goals>
            <configuration>
              <oldVersion><file><path>${project.basedir}/src/test/released-api-d3cbe9f.jar</path></file></oldVersion>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
