package io.github.kintoneconnect.it.harness;

import io.github.kintoneconnect.cluster.ProjectCheckout;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;

/** The Avro converters that tests can run with, both set to Confluent's wire format. */
enum AvroConverter {
  APICURIO("io.apicurio.registry.utils.converter.AvroConverter"),
  CONFLUENT("io.confluent.connect.avro.AvroConverter");

  private final String className;

  AvroConverter(String className) {
    this.className = className;
  }

  /** Confluent's under the Maven profile {@code confluent}, and otherwise Apicurio's. */
  static AvroConverter configured() {
    return valueOf(System.getProperty("avro.converter", "apicurio").toUpperCase(Locale.ROOT));
  }

  String className() {
    return className;
  }

  Path pluginPath() {
    return ProjectCheckout.built(
        "testing/integration-tests/avro-converter", name().toLowerCase(Locale.ROOT));
  }

  Map<String, String> settings(String registryUrl) {
    return switch (this) {
      case APICURIO ->
          Map.of(
              "apicurio.registry.url", registryUrl + SchemaRegistry.APICURIO_API,
              "apicurio.registry.auto-register", "true",
              "apicurio.registry.as-confluent", "true",
              "apicurio.registry.headers.enabled", "false",
              // One self-contained schema per message, not a reference to each nested record.
              "apicurio.registry.dereference-schema", "true");
      case CONFLUENT -> Map.of("schema.registry.url", registryUrl);
    };
  }
}
