package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.List;
import java.util.regex.Pattern;

/** A value of a field that only the server can vouch for, such as a lookup's or a login name. */
public record ServerCheckedValue(String code, String value) {
  /** Whatever rules Kintone has for links, these pass. */
  private static final Pattern WEB = Pattern.compile("https?://[A-Za-z0-9][!-~]*");

  private static final Pattern MAIL = Pattern.compile("[\\w.+-]+@[A-Za-z0-9.-]+\\.[A-Za-z]+");
  private static final Pattern CALL = Pattern.compile("\\+?[0-9-]+");

  /** What Kintone must check when a value is written, a subtable's cells included. */
  public static List<ServerCheckedValue> in(WritableForm form, String code, FieldValue value) {
    if (value.isEmpty()) {
      return List.of();
    }
    return switch (value.kind()) {
      case SCALAR -> inScalar(form.field(code), ((FieldValue.Scalar) value).text());
      case ENTITIES ->
          ((FieldValue.Entities) value)
              .entities().stream()
                  .map(entity -> new ServerCheckedValue(code, entity.code()))
                  .toList();
      case TABLE ->
          ((FieldValue.Table) value)
              .rows().stream()
                  .flatMap(row -> row.cells().entrySet().stream())
                  .flatMap(cell -> in(form, cell.getKey(), cell.getValue()).stream())
                  .toList();
      case CHOICES, PERSON, ATTACHMENTS -> List.of();
    };
  }

  private static List<ServerCheckedValue> inScalar(FormField field, String text) {
    return field.lookup() != null || isDoubtfulLink(field, text)
        ? List.of(new ServerCheckedValue(field.code(), text))
        : List.of();
  }

  private static boolean isDoubtfulLink(FormField field, String text) {
    Pattern safe =
        switch (field.constraints().protocol()) {
          case "MAIL" -> MAIL;
          case "CALL" -> CALL;
          default -> WEB;
        };
    return field.type() == FormFieldType.LINK && !safe.matcher(text).matches();
  }
}
