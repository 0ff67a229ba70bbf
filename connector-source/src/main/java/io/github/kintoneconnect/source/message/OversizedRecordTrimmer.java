package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.source.config.MessageSizeLimit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;

/** Measures a record's message, and with {@code oversized.record.mode=trim} makes it fit. */
final class OversizedRecordTrimmer {
  /** The short headers, the envelopes of key and value, and Kafka's own framing. */
  private static final int MESSAGE_OVERHEAD = 512;

  private final MessageSizeLimit limit;
  private final long fixedBytes;
  private final List<Field> trimmable;

  /** Takes the fields that may be left null, which excludes those that identify the record. */
  OversizedRecordTrimmer(
      MessageSizeLimit limit, Schema keySchema, Schema valueSchema, List<Field> trimmable) {
    this.limit = limit;
    this.fixedBytes =
        MESSAGE_OVERHEAD + JsonSize.ofSchema(keySchema) + JsonSize.ofSchema(valueSchema);
    this.trimmable = trimmable;
  }

  void fit(Struct key, Struct value, ConversionContext conversion) {
    if (size(JsonSize::atMost, key, value, conversion) <= limit.maxBytes()) {
      return;
    }
    long bytes = size(JsonSize::of, key, value, conversion);
    if (bytes <= limit.maxBytes()) {
      return;
    }
    conversion.oversized(bytes);
    if (!limit.trims()) {
      return;
    }
    for (Field field : largestFirst(value, conversion)) {
      value.put(field, null);
      conversion.trimmed(field.name());
      if (size(JsonSize::of, key, value, conversion) <= limit.maxBytes()) {
        return;
      }
    }
  }

  /** Without the fields whose values are smaller than their entry in the header would be. */
  private List<Field> largestFirst(Struct value, ConversionContext conversion) {
    Map<Field, Long> savings = new LinkedHashMap<>();
    for (Field field : trimmable) {
      savings.put(
          field,
          JsonSize.of(value.get(field))
              + JsonSize.of(conversion.oddValuesOf(field.name()))
              - JsonSize.of(List.of(field.name(), "null")));
    }
    return savings.entrySet().stream()
        .filter(saving -> saving.getValue() > 0)
        .sorted(Map.Entry.<Field, Long>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }

  private long size(
      ToLongFunction<Object> measure, Struct key, Struct value, ConversionContext conversion) {
    return fixedBytes
        + measure.applyAsLong(key)
        + measure.applyAsLong(value)
        + measure.applyAsLong(conversion.oddValues())
        + measure.applyAsLong(conversion.unavailableFields());
  }
}
