package io.github.kintoneconnect.client.form;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An app's fields.
 *
 * @param revision rises with any change of the app's settings
 * @param fields the fields outside tables and the tables themselves, sorted by code
 */
public record Form(long revision, List<FormField> fields) {
  /** The record's id, which is in records and queries but not in the form. */
  public static final String ID = "$id";

  /** The record's revision, which is in records but not in the form. */
  public static final String REVISION = "$revision";

  /** The field with this code, outside tables. */
  public Optional<FormField> field(String code) {
    return fields.stream().filter(field -> field.code().equals(code)).findFirst();
  }

  /** A system field. Their codes depend on the tenant's language and can be renamed. */
  public Optional<FormField> fieldOfType(FormFieldType type) {
    return fields.stream().filter(field -> field.type() == type).findFirst();
  }

  /** Every field, each table followed by its columns. Codes are unique across all of them. */
  public List<FormField> fieldsAndColumns() {
    return fields.stream()
        .flatMap(field -> Stream.concat(Stream.of(field), field.columns().stream()))
        .toList();
  }
}
