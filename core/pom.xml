<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.kronflow</groupId>
    <artifactId>kronflow-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>kronflow-core</artifactId>

  <dependencies>
    <dependency>
      <groupId>org.agrona</groupId>
      <artifactId>agrona</artifactId>
      <version>2.6.0</version>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>128-bits</id>
            <goals><goal>test</goal></goals>
            <configuration>
              <includes><include>**/KernelsTest.java</include><include>**/LaplacianTest.java</include></includes>
              <argLine>${test.jvm} -Dkronflow.kernel=vector-128</argLine>
            </configuration>
          </execution>
          <execution>
            <id>256-bits</id>
            <goals><goal>test</goal></goals>
            <configuration>
              <includes><include>**/KernelsTest.java</include><include>**/LaplacianTest.java</include></includes>
              <argLine>${test.jvm} -Dkronflow.kernel=vector-256</argLine>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
        <executions>
          <execution><phase>verify</phase><goals><goal>jar-no-fork</goal></goals></execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <doclint>all,-missing</doclint>
          <quiet>true</quiet>
        </configuration>
        <executions>
          <execution><phase>verify</phase><goals><goal>jar</goal></goals></execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
