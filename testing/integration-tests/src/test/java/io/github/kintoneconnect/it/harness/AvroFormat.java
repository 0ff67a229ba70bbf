package io.github.kintoneconnect.it.harness;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Conversions;
import org.apache.avro.Schema;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;

/**
 * Avro for a test: the settings that put a connector on the worker's Avro converter, and the other
 * end of the topic, done with plain Avro so that the converter does not check itself.
 *
 * <p>Logical types are BigDecimal, LocalDate, LocalTime and Instant. Decoded text is a
 * CharSequence, so compare its {@code toString()}.
 */
public final class AvroFormat {
  private static final byte MAGIC = 0;
  private static final GenericData MODEL = withLogicalTypes();

  private final AvroConverter converter;
  private final SchemaRegistry registry;

  AvroFormat(AvroConverter converter, SchemaRegistry registry) {
    this.converter = converter;
    this.registry = registry;
  }

  public String converterClass() {
    return converter.className();
  }

  /** The connector settings for Avro keys and values. */
  public Map<String, String> settings() {
    Map<String, String> settings = settings("key.converter");
    settings.putAll(valueSettings());
    return settings;
  }

  /** The connector settings for Avro values only. */
  public Map<String, String> valueSettings() {
    return settings("value.converter");
  }

  /** The versions of a subject such as {@code TOPIC-value}, oldest first. */
  public List<Schema> schemas(String subject) {
    return registry.versions(subject);
  }

  /** Reads a key or value with the schema that it was written with. */
  public GenericRecord decode(byte[] message) {
    ByteBuffer buffer = ByteBuffer.wrap(message);
    if (buffer.get() != MAGIC) {
      throw new IllegalArgumentException("Not an Avro message: it starts with byte " + message[0]);
    }
    Schema schema = registry.schema(buffer.getInt());
    try {
      return new GenericDatumReader<GenericRecord>(schema, schema, MODEL)
          .read(
              null,
              DecoderFactory.get()
                  .binaryDecoder(message, buffer.position(), buffer.remaining(), null));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes a key or value as a producer would, registering its schema. */
  public byte[] encode(GenericRecord record) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeByte(MAGIC);
      out.writeInt(registry.idOf(record.getSchema()));
      new GenericDatumWriter<GenericRecord>(record.getSchema(), MODEL)
          .write(record, EncoderFactory.get().directBinaryEncoder(out, null));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private Map<String, String> settings(String prefix) {
    Map<String, String> settings = new HashMap<>();
    settings.put(prefix, converter.className());
    converter
        .settings(registry.url())
        .forEach((name, value) -> settings.put(prefix + "." + name, value));
    return settings;
  }

  private static GenericData withLogicalTypes() {
    GenericData model = new GenericData();
    model.addLogicalTypeConversion(new Conversions.DecimalConversion());
    model.addLogicalTypeConversion(new TimeConversions.DateConversion());
    model.addLogicalTypeConversion(new TimeConversions.TimeMillisConversion());
    model.addLogicalTypeConversion(new TimeConversions.TimestampMillisConversion());
    return model;
  }
}
