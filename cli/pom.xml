<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.kintoneconnect</groupId>
    <artifactId>kafka-connect-kintone-parent</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>cli</artifactId>
  <description>The command line: init, check, preview and dry-run a connector config</description>

  <dependencies>
    <dependency>
      <groupId>io.github.kintoneconnect</groupId>
      <artifactId>connector-source</artifactId>
    </dependency>
    <dependency>
      <groupId>io.github.kintoneconnect</groupId>
      <artifactId>connector-sink</artifactId>
    </dependency>
    <dependency>
      <groupId>io.github.kintoneconnect</groupId>
      <artifactId>connector-webhook</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>connect-api</artifactId>
      <version>${connect.api.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>connect-json</artifactId>
      <version>${connect.api.version}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <version>${slf4j.version}</version>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.github.kintoneconnect</groupId>
      <artifactId>kintone-simulator</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.github.kintoneconnect</groupId>
      <artifactId>compatibility</artifactId>
      <scope>test</scope>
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
        <artifactId>maven-assembly-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <descriptors>
                <descriptor>src/assembly/bundle.xml</descriptor>
              </descriptors>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
