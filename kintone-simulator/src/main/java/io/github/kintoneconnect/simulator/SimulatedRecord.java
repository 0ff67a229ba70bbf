package io.github.kintoneconnect.simulator;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One revision of a record, in the plain values that {@link Editor} takes. Every scalar is a
 * string, and an empty one is {@code ""}.
 */
public final class SimulatedRecord {
  private final FormDefinition form;
  private final FileStore files;
  private final StoredRecord row;

  SimulatedRecord(FormDefinition form, FileStore files, StoredRecord row) {
    this.form = form;
    this.files = files;
    this.row = row;
  }

  public long id() {
    return row.id;
  }

  public long revision() {
    return row.revision;
  }

  /** The created time as the API shows it, to the minute. */
  public Instant createdAt() {
    return Instant.ofEpochSecond(ScalarFormats.startOfMinute(row.createdAt));
  }

  /** The updated time as the API shows it, to the minute. */
  public Instant updatedAt() {
    return Instant.ofEpochSecond(ScalarFormats.startOfMinute(row.updatedAt));
  }

  /** The login of the user who saved it last. */
  public String modifier() {
    return text(form.system(FieldType.MODIFIER).code);
  }

  /** A scalar field. */
  public String text(String code) {
    return StoredValues.text(stored(code, type -> !type.isList()));
  }

  /** The labels of a multiple choice, or the codes of people. */
  public List<String> list(String code) {
    return StoredValues.list(
            stored(
                code,
                type -> type.isList() && type != FieldType.FILE && type != FieldType.SUBTABLE))
        .stream()
        .map(StoredValues::text)
        .toList();
  }

  public List<Attachment> files(String code) {
    return attachments(stored(code, FieldType.FILE::equals));
  }

  /** The rows of a table, each with its {@code $id}. */
  public List<Map<String, Object>> rows(String code) {
    return tableRows(form.field(code), stored(code, FieldType.SUBTABLE::equals), false);
  }

  /** All fields by code, system fields included. */
  public Map<String, Object> values() {
    return plain(form.fields, row.cells(), false);
  }

  /**
   * What a mirror should share with its origin: the fields that the API can update, with choices
   * and people sorted, and no row ids.
   */
  public Map<String, Object> writableValues() {
    return plain(form.fields, row.cells(), true);
  }

  @Override
  public String toString() {
    return "record " + row.id + " revision " + row.revision + " " + writableValues();
  }

  private Object stored(String code, Predicate<FieldType> expected) {
    Field field = form.field(code);
    if (!expected.test(field.type) || form.tableOf(field) != null) {
      throw new IllegalArgumentException(
          code
              + " is a "
              + field.type
              + (form.tableOf(field) == null ? "" : " in a table")
              + ": choose among text, list, files and rows");
    }
    return form.values(row, field).get(0);
  }

  private Map<String, Object> plain(List<Field> fields, List<?> cells, boolean writable) {
    Map<String, Object> values = new LinkedHashMap<>();
    for (Field field : fields) {
      if (writable ? form.isWritable(field) : field.hasValue()) {
        values.put(field.code, plainValue(field, form.value(row, cells, field), writable));
      }
    }
    return values;
  }

  private Object plainValue(Field field, Object stored, boolean writable) {
    if (field.type == FieldType.SUBTABLE) {
      return tableRows(field, stored, writable);
    }
    if (field.type == FieldType.FILE) {
      return attachments(stored);
    }
    if (!field.type.isList()) {
      return StoredValues.text(stored);
    }
    Stream<String> items = StoredValues.list(stored).stream().map(StoredValues::text);
    return (writable ? items.sorted() : items).toList();
  }

  private List<Map<String, Object>> tableRows(Field table, Object stored, boolean writable) {
    return StoredValues.list(stored).stream()
        .map(StoredValues::list)
        .map(
            cells -> {
              Map<String, Object> values = plain(table.columns, cells, writable);
              if (!writable) {
                values.put("$id", cells.get(0));
              }
              return values;
            })
        .toList();
  }

  private List<Attachment> attachments(Object stored) {
    return StoredValues.list(stored).stream()
        .map(key -> files.get(StoredValues.text(key)).file())
        .toList();
  }
}
