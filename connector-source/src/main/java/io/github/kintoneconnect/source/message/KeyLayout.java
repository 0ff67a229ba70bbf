package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.source.config.MessageFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that decides how a business key is written in a message's key.
 *
 * @param numbers null for a text field
 */
public record KeyLayout(String code, String name, MessageFormat.@Nullable Decimals numbers) {
  static KeyLayout of(FormField field, MessageFormat format) {
    return new KeyLayout(
        field.code(),
        new MessageFieldNames(format, List.of()).assign(field),
        field.type() == FormFieldType.NUMBER ? format.insideKey().decimals() : null);
  }

  FieldCodec codec(MessageFormat format, NumberPrecision precision) {
    return new ScalarCodecs(numbers == null ? format : format.with(numbers), precision)
        .key(numbers != null, name);
  }
}
