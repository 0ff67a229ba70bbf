<?xml version="1.0" encoding="UTF-8"?>
<!-- The plugin archive, in Confluent Hub's layout. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>plugin</id>
  <formats>
    <format>zip</format>
  </formats>

  <files>
    <file>
      <source>src/main/manifest.json</source>
      <filtered>true</filtered>
      <fileMode>0644</fileMode>
    </file>
  </files>

  <fileSets>
    <fileSet>
      <directory>src/main/bin</directory>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
      <directoryMode>0755</directoryMode>
    </fileSet>
    <!-- The manual and every file that it links to, at the same relative paths as in the repository. -->
    <fileSet>
      <directory>${project.basedir}/..</directory>
      <outputDirectory>doc</outputDirectory>
      <includes>
        <include>README*.md</include>
        <include>CHANGELOG.md</include>
        <include>SECURITY.md</include>
        <include>LICENSE</include>
        <include>docs/**</include>
        <include>config-examples/**</include>
        <include>docker/README.md</include>
        <include>testing/*/README.md</include>
        <include>testing/integration-tests/iceberg-sink/pom.xml</include>
      </includes>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </fileSet>
    <!-- A set, since an offline build makes no SBOM. -->
    <fileSet>
      <directory>${project.build.directory}</directory>
      <outputDirectory>doc</outputDirectory>
      <includes>
        <include>sbom.cdx.json</include>
      </includes>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </fileSet>
    <fileSet>
      <directory>src/main/doc</directory>
      <outputDirectory>doc</outputDirectory>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </fileSet>
    <fileSet>
      <directory>${project.basedir}/../config-examples</directory>
      <outputDirectory>etc</outputDirectory>
      <includes>
        <include>*.json</include>
      </includes>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </fileSet>
  </fileSets>

  <dependencySets>
    <!-- Kafka and SLF4J are in the provided scope, so the worker's own are used. -->
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </dependencySet>
    <!-- A worker loads every .jar below the plugin's folder, and must not load this one's Kafka classes. -->
    <dependencySet>
      <outputDirectory>bin</outputDirectory>
      <outputFileNameMapping>cli.bundle</outputFileNameMapping>
      <useProjectArtifact>false</useProjectArtifact>
      <scope>provided</scope>
      <includes>
        <include>io.github.kintoneconnect:cli</include>
      </includes>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </dependencySet>
    <dependencySet>
      <outputDirectory>doc</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <scope>provided</scope>
      <includes>
        <include>io.github.kintoneconnect:cli</include>
      </includes>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>licenses/**</include>
        </includes>
      </unpackOptions>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </dependencySet>
    <!-- The licences and notices that the jars of Jackson and HttpCore carry. -->
    <dependencySet>
      <outputDirectory>doc/licenses/${artifact.artifactId}</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>com.fasterxml.jackson.core:*</include>
        <include>org.apache.httpcomponents.core5:*</include>
      </includes>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>META-INF/*LICENSE*</include>
          <include>META-INF/*NOTICE*</include>
        </includes>
      </unpackOptions>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </dependencySet>
  </dependencySets>
</assembly>
