package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.FieldValue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;

/** Reads a record, or a row of a table, into a struct. */
final class StructCodec {
  private final Schema schema;
  private final List<Member> members = new ArrayList<>();
  private final Set<String> expected;

  private record Member(String code, Field field, FieldCodec.Reader reader) {}

  /**
   * Completes a struct type.
   *
   * @param type holds the connector's own fields, which the caller fills
   * @param unused the codes that records may carry although the struct does not
   */
  StructCodec(SchemaBuilder type, List<FormField> fields, Set<String> unused, FieldCodecs codecs) {
    MessageFieldNames names =
        new MessageFieldNames(codecs.format(), type.fields().stream().map(Field::name).toList());
    this.expected = new HashSet<>(unused);
    for (FormField field : fields) {
      String name = names.assign(field);
      FieldCodec codec = codecs.of(field, name);
      Schema member =
          codec
              .type()
              .optional()
              .parameter("kintone.code", field.code())
              .parameter("kintone.label", field.label())
              .parameter("kintone.type", field.type().name())
              .build();
      type.field(name, member);
      // Jackson interns the codes in records, so this one is found without comparing characters.
      members.add(new Member(field.code().intern(), type.field(name), codec.binder().bind(member)));
      expected.add(field.code());
    }
    this.schema = type.build();
  }

  Schema schema() {
    return schema;
  }

  /** The struct's fields that come from the form, without those of the given codes. */
  List<Field> fieldsExcept(List<String> codes) {
    return members.stream()
        .filter(member -> !codes.contains(member.code()))
        .map(Member::field)
        .toList();
  }

  Struct read(Map<String, FieldValue> values, ConversionContext conversion) {
    Struct struct = new Struct(schema);
    int found = 0;
    for (Member member : members) {
      FieldValue value = values.get(member.code());
      if (value == null) {
        conversion.missing(member.code(), member.field().name());
        continue;
      }
      found++;
      try {
        struct.put(member.field(), member.reader().read(value, conversion));
      } catch (ClassCastException replacedField) {
        conversion.odd(member.field().name(), value.toString());
      }
    }
    if (found < values.size()) {
      for (String code : values.keySet()) {
        if (!expected.contains(code)) {
          conversion.formMismatch("unknown", code);
        }
      }
    }
    return struct;
  }
}
