package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.record.FieldValue;
import java.util.Map;

/** An estimate, on the high side, of what a record takes as JSON without its files' contents. */
final class RecordSize {
  /** Punctuation, an adjusted name's suffix, and a number's padding. */
  private static final int PER_VALUE = 32;

  /** The member names of a person or a file. */
  private static final int PER_STRUCT = 128;

  private RecordSize() {}

  static long of(Map<String, FieldValue> values) {
    return values.entrySet().stream()
        .mapToLong(entry -> PER_VALUE + of(entry.getKey()) + of(entry.getValue()))
        .sum();
  }

  private static long of(FieldValue value) {
    return switch (value.kind()) {
      case SCALAR -> of(((FieldValue.Scalar) value).text());
      case TABLE ->
          ((FieldValue.Table) value)
              .rows().stream().mapToLong(row -> PER_VALUE + of(row.cells())).sum();
      case ATTACHMENTS ->
          ((FieldValue.Attachments) value)
              .files().stream()
                  .mapToLong(
                      file -> PER_STRUCT + of(file.fileKey() + file.name() + file.contentType()))
                  .sum();
      case ENTITIES ->
          ((FieldValue.Entities) value)
              .entities().stream()
                  .mapToLong(entity -> PER_STRUCT + of(entity.code() + entity.name()))
                  .sum();
      case CHOICES ->
          ((FieldValue.Choices) value)
              .labels().stream().mapToLong(label -> PER_VALUE + of(label)).sum();
      case PERSON -> PER_STRUCT;
    };
  }

  private static long of(String text) {
    return text.chars()
        .mapToLong(
            c ->
                c < ' ' || Character.isSurrogate((char) c)
                    ? 6
                    : c > '~' || c == '"' || c == '\\' ? 3 : 1)
        .sum();
  }
}
