package io.github.kintoneconnect.sink;

import io.apicurio.registry.resolver.SchemaLookupResult;
import io.apicurio.registry.resolver.SchemaParser;
import io.apicurio.registry.resolver.SchemaResolver;
import io.apicurio.registry.resolver.data.Record;
import io.apicurio.registry.resolver.strategy.ArtifactReference;
import io.apicurio.registry.resolver.strategy.ArtifactReferenceResolverStrategy;
import io.apicurio.registry.rest.client.RegistryClient;
import io.apicurio.registry.serde.avro.AvroKafkaSerializer;
import io.apicurio.registry.utils.converter.AvroConverter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Values;

/** Apicurio's Avro converter, with its registry in memory. */
final class AvroWire {
  private static final Map<String, Object> SETTINGS =
      Map.of(
          "apicurio.registry.schema-resolver",
          new Registry(),
          "apicurio.registry.headers.enabled",
          "false");

  private AvroWire() {}

  /**
   * Through Avro's bytes and back. A value without a schema gets the one its producer would
   * declare.
   */
  static SchemaAndValue carry(Schema schema, Object value) {
    Schema declared = schema == null ? schemaOf(List.of(value), "Event") : schema;
    AvroConverter<Object> converter = converter();
    return converter.toConnectData(
        "events",
        converter.fromConnectData(
            "events", declared, schema == null ? typed(declared, value) : value));
  }

  /** What the converter makes of a record from a producer outside Connect. */
  static SchemaAndValue carry(GenericRecord record) {
    try (AvroKafkaSerializer<GenericRecord> serializer = new AvroKafkaSerializer<>()) {
      serializer.configure(SETTINGS, false);
      return converter().toConnectData("events", serializer.serialize("events", record));
    }
  }

  private static AvroConverter<Object> converter() {
    AvroConverter<Object> converter = new AvroConverter<>();
    converter.configure(SETTINGS, false);
    return converter;
  }

  /** One schema for all these values: a record for maps, and a union for mixed scalars. */
  private static Schema schemaOf(List<?> values, String name) {
    if (values.get(0) instanceof List) {
      return SchemaBuilder.array(
              schemaOf(values.stream().flatMap(list -> ((List<?>) list).stream()).toList(), name))
          .optional()
          .build();
    }
    Map<String, List<Object>> members = new TreeMap<>();
    boolean maps = values.get(0) instanceof Map;
    for (Object value : values) {
      Map<?, ?> named = maps ? (Map<?, ?>) value : Map.of(branch(value), value);
      named.forEach(
          (member, item) ->
              members.computeIfAbsent((String) member, unused -> new ArrayList<>()).add(item));
    }
    if (!maps && members.size() == 1) {
      return SchemaBuilder.type(Values.inferSchema(values.get(0)).type()).optional().build();
    }
    SchemaBuilder struct =
        SchemaBuilder.struct().name(maps ? name : "io.confluent.connect.avro.Union");
    members.forEach(
        (member, items) -> struct.field(member, schemaOf(items, name + struct.fields().size())));
    return (name.equals("Event") ? struct : struct.optional()).build();
  }

  private static String branch(Object scalar) {
    return scalar instanceof Integer ? "int" : Values.inferSchema(scalar).type().getName();
  }

  private static Object typed(Schema schema, Object value) {
    if (value instanceof List<?> list) {
      return list.stream().map(item -> typed(schema.valueSchema(), item)).toList();
    } else if (schema.type() != Schema.Type.STRUCT) {
      return value;
    }
    Struct struct = new Struct(schema);
    Map<?, ?> members = value instanceof Map<?, ?> map ? map : Map.of(branch(value), value);
    members.forEach(
        (name, item) ->
            struct.put((String) name, typed(schema.field((String) name).schema(), item)));
    return struct;
  }

  private static final class Registry implements SchemaResolver<org.apache.avro.Schema, Object> {
    private final List<SchemaLookupResult<org.apache.avro.Schema>> schemas = new ArrayList<>();
    private SchemaParser<org.apache.avro.Schema, Object> parser;

    @Override
    public void configure(
        Map<String, ?> settings, SchemaParser<org.apache.avro.Schema, Object> parser) {
      this.parser = parser;
    }

    @Override
    public SchemaParser<org.apache.avro.Schema, Object> getSchemaParser() {
      return parser;
    }

    @Override
    public SchemaLookupResult<org.apache.avro.Schema> resolveSchema(Record<Object> record) {
      schemas.add(
          SchemaLookupResult.<org.apache.avro.Schema>builder()
              .globalId(schemas.size() + 1L)
              .parsedSchema(parser.getSchemaFromData(record, true))
              .build());
      return schemas.get(schemas.size() - 1);
    }

    @Override
    public SchemaLookupResult<org.apache.avro.Schema> resolveSchemaByArtifactReference(
        ArtifactReference reference) {
      return schemas.get(reference.getGlobalId().intValue() - 1);
    }

    @Override
    public void setClient(RegistryClient client) {}

    @Override
    public void setArtifactResolverStrategy(
        ArtifactReferenceResolverStrategy<org.apache.avro.Schema, Object> strategy) {}

    @Override
    public void reset() {}

    @Override
    public void close() {}
  }
}
