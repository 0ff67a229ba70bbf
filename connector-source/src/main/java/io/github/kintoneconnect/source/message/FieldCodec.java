package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.record.FieldValue;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.jspecify.annotations.Nullable;

/** The Connect type of a field, still open for its parameters, and how its values get there. */
record FieldCodec(SchemaBuilder type, Binder binder) {
  /**
   * Converts one value. A value of another shape than the form says is a {@link
   * ClassCastException}.
   */
  interface Reader {
    @Nullable Object read(FieldValue value, ConversionContext conversion);
  }

  /** Makes the reader once the schema is final, since a struct must carry that very schema. */
  interface Binder {
    Reader bind(Schema schema);
  }

  static FieldCodec of(SchemaBuilder type, Reader reader) {
    return new FieldCodec(type, schema -> reader);
  }
}
