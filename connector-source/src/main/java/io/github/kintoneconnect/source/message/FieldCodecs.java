package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.source.config.MessageFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;

/** How each shape of value is read. */
final class FieldCodecs {
  private final String namespace;
  private final MessageFormat format;
  private final NumberPrecision precision;
  private final ScalarCodecs scalars;

  FieldCodecs(String namespace, MessageFormat format, NumberPrecision precision) {
    this.namespace = namespace;
    this.format = format;
    this.precision = precision;
    this.scalars = new ScalarCodecs(format, precision);
  }

  MessageFormat format() {
    return format;
  }

  FieldCodec of(FormField field, String name) {
    FormFieldType.Shape shape = field.type().shape();
    if (shape != FormFieldType.Shape.SCALAR && format.nested() == MessageFormat.Nested.JSON) {
      return asJson(new FieldCodecs(namespace, format.insideJson(), precision).of(field, name));
    }
    return switch (shape) {
      case SCALAR, NONE -> scalars.of(field, name);
      case CHOICES ->
          FieldCodec.of(
              SchemaBuilder.array(Schema.STRING_SCHEMA),
              (value, conversion) -> ((FieldValue.Choices) value).labels());
      case PERSON ->
          new FieldCodec(
              entityType(field),
              schema ->
                  (value, conversion) -> {
                    FieldValue.Person person = (FieldValue.Person) value;
                    return person.isEmpty() ? null : entity(schema, person.entity());
                  });
      case ENTITIES -> entities(field);
      case FILES -> files(field);
      case TABLE -> table(field, name);
    };
  }

  private static FieldCodec asJson(FieldCodec structured) {
    FieldCodec.Reader reader = structured.binder().bind(structured.type().build());
    return FieldCodec.of(
        SchemaBuilder.string(),
        (value, conversion) -> {
          Object read = reader.read(value, conversion);
          return read == null ? null : NestedValueJson.of(read);
        });
  }

  private FieldCodec entities(FormField field) {
    Schema item = entityType(field).build();
    return FieldCodec.of(
        SchemaBuilder.array(item),
        (value, conversion) ->
            each(((FieldValue.Entities) value).entities(), entity -> entity(item, entity)));
  }

  private SchemaBuilder entityType(FormField field) {
    return struct(field, "Entity")
        .field("code", Schema.STRING_SCHEMA)
        .field("name", Schema.STRING_SCHEMA);
  }

  private static Struct entity(Schema schema, DirectoryEntity entity) {
    return new Struct(schema).put("code", entity.code()).put("name", entity.name());
  }

  private FieldCodec files(FormField field) {
    MessageFormat.AttachmentLimits limits = format.attachments();
    SchemaBuilder type =
        struct(field, "File")
            .field("fileKey", Schema.STRING_SCHEMA)
            .field("name", Schema.STRING_SCHEMA)
            .field("contentType", Schema.STRING_SCHEMA)
            .field("size", Schema.INT64_SCHEMA);
    if (limits != null) {
      type.field("content", Schema.OPTIONAL_BYTES_SCHEMA)
          .field("contentOmitted", Schema.OPTIONAL_STRING_SCHEMA);
    }
    Schema item = type.build();
    return FieldCodec.of(
        SchemaBuilder.array(item),
        (value, conversion) ->
            each(
                ((FieldValue.Attachments) value).files(),
                file -> {
                  Struct struct =
                      new Struct(item)
                          .put("fileKey", file.fileKey())
                          .put("name", file.name())
                          .put("contentType", file.contentType())
                          .put("size", file.size());
                  if (limits != null) {
                    ConversionContext.Content content = conversion.content(file, limits.perFile());
                    struct.put("content", content.bytes).put("contentOmitted", content.omitted);
                  }
                  return struct;
                }));
  }

  private FieldCodec table(FormField field, String name) {
    StructCodec row =
        new StructCodec(
            struct(field, "Row").field(MessageFieldNames.ID, Schema.OPTIONAL_INT64_SCHEMA),
            field.columns().stream().filter(FormField::holdsValue).toList(),
            Set.of(),
            this);
    return FieldCodec.of(
        SchemaBuilder.array(row.schema()),
        (value, conversion) -> {
          List<Struct> rows = new ArrayList<>();
          for (TableRow cells : ((FieldValue.Table) value).rows()) {
            conversion.enterRow(name, rows.size());
            rows.add(row.read(cells.cells(), conversion).put(MessageFieldNames.ID, cells.id()));
          }
          conversion.leaveTable();
          return rows;
        });
  }

  /** Avro lets a name stand for one definition only, so each field's struct has its own. */
  private SchemaBuilder struct(FormField field, String kind) {
    return SchemaBuilder.struct()
        .name(namespace + "." + AvroNames.adjust(field.code()) + "." + kind);
  }

  private static <T> List<Struct> each(List<T> items, Function<T, Struct> convert) {
    List<Struct> structs = new ArrayList<>(items.size());
    items.forEach(item -> structs.add(convert.apply(item)));
    return structs;
  }
}
