package io.github.kintoneconnect.simulator;

import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Merges the values of one write into a record's cells, checking each as Kintone does. */
final class RecordValueMerger {
  private static final int MAX_TABLE_ROWS = 5000;

  private final WriteTransaction transaction;
  private final AppState app;
  private final FormDefinition form;
  private final long recordId;
  private final RecordFormat format;
  private final ValidationErrors errors;
  private final FieldValueValidator rules;

  RecordValueMerger(
      WriteTransaction transaction,
      AppState app,
      long recordId,
      RecordFormat format,
      ValidationErrors errors) {
    this.transaction = transaction;
    this.app = app;
    this.form = app.form;
    this.recordId = recordId;
    this.format = format;
    this.errors = errors;
    this.rules = new FieldValueValidator(form, errors);
  }

  /**
   * Fills the cells of a record or table row. Unknown and read-only codes in the input are ignored.
   */
  void merge(List<Field> fields, List<Object> cells, Map<?, ?> input, boolean isNew, String path) {
    for (Field field : fields) {
      // Only people set categories, and only Java edits stand for people.
      boolean category =
          field.type == FieldType.CATEGORY && field.enabled && format == RecordFormat.PLAIN;
      if (!form.isWritable(field) && !category) {
        continue;
      }
      String at =
          path
              + "."
              + field.code
              + (field.type.isList() && field.type != FieldType.SUBTABLE ? ".values" : ".value");
      boolean sent = input.containsKey(field.code);
      if (sent) {
        if (!transaction.caller.unrestricted()
            && !app.permissions.mayEdit(form, field, app.store.latest(recordId))) {
          throw ErrorCode.GAIA_FU01.refusal(field.code);
        }
        StoredValues.set(
            cells,
            field.slot,
            value(
                field,
                format.value(input.get(field.code)),
                StoredValues.get(cells, field.slot),
                at));
      } else if (isNew) {
        StoredValues.set(cells, field.slot, defaultOf(field, at));
      } else if (field.type == FieldType.SUBTABLE) {
        checkKeptRows(field, StoredValues.list(StoredValues.get(cells, field.slot)), at);
      }
      if (sent && field.isLookup()) {
        lookUp(field, cells);
      }
      if (field.required
          && field.type != FieldType.RADIO_BUTTON
          && StoredValues.isEmpty(StoredValues.get(cells, field.slot))) {
        errors.add(at, BilingualMessage.REQUIRED);
      }
      if (field.minLength != null
          && field.minLength > 0
          && StoredValues.isEmpty(StoredValues.get(cells, field.slot))) {
        errors.add(at, BilingualMessage.TOO_SHORT.with(field.minLength));
      }
    }
  }

  /** Required fields are checked on the merged record, so also in a table that was not sent. */
  private void checkKeptRows(Field table, List<?> rows, String path) {
    for (int i = 0; i < rows.size(); i++) {
      merge(
          table.columns,
          new ArrayList<>(StoredValues.list(rows.get(i))),
          Map.of(),
          false,
          path + "[" + i + "].value");
    }
  }

  private Object value(Field field, @Nullable Object value, Object old, String path) {
    if (!field.type.isList()) {
      return rules.scalar(field, PlainJson.text(value), path);
    }
    List<?> items = PlainJson.array(value);
    if (field.type == FieldType.SUBTABLE) {
      return table(field, items, StoredValues.list(old), path);
    }
    Set<String> stored = new LinkedHashSet<>();
    for (int i = 0; i < items.size(); i++) {
      Object item = items.get(i);
      if (field.type == FieldType.FILE) {
        stored.add(fileKey(item));
      } else if (field.type.isEntityList()) {
        String code = format.entityCode(item);
        transaction.domain.accounts.requireExisting(field.type, code);
        stored.add(code);
      } else {
        stored.add(rules.option(field, PlainJson.text(item), path + "[" + i + "].value"));
      }
    }
    return List.copyOf(stored);
  }

  private Object defaultOf(Field field, String path) {
    if (field.type.isList()) {
      return field.defaults;
    }
    if (!field.defaultNow) {
      return rules.scalar(field, String.join("", field.defaults), path);
    }
    var now = transaction.now.atZone(transaction.domain.zone).truncatedTo(ChronoUnit.MINUTES);
    return switch (field.type) {
      case DATE -> now.toLocalDate().toString();
      case TIME -> now.toLocalTime().toString();
      default -> now.toInstant().toString();
    };
  }

  private List<Object> table(Field table, List<?> input, List<?> oldRows, String path) {
    if (input.size() > MAX_TABLE_ROWS) {
      errors.add(path, BilingualMessage.TOO_MANY.with(MAX_TABLE_ROWS));
      return List.of();
    }
    Map<Object, List<?>> oldById = new HashMap<>();
    oldRows.forEach(row -> oldById.put(StoredValues.list(row).get(0), StoredValues.list(row)));
    List<Object> rows = new ArrayList<>();
    for (Object row : input) {
      List<?> old = oldById.remove(format.rowId(row));
      List<Object> cells =
          new ArrayList<>(old != null ? old : List.of(transaction.domain.nextTableRowId()));
      merge(
          table.columns,
          cells,
          format.rowValues(row),
          old == null,
          path + "[" + rows.size() + "].value");
      rows.add(cells);
    }
    return rows;
  }

  /** A record may resend the keys that it holds. Any other key must be that of an upload. */
  private String fileKey(@Nullable Object item) {
    FileStore files = transaction.domain.files;
    String key =
        item instanceof Attachment file
            ? file.fileKey()
            : PlainJson.text(PlainJson.object(item).get("fileKey"));
    StoredRecord current = app.store.latest(recordId);
    if (!key.isEmpty()
        && current != null
        && form.fileFieldsHolding(current, key).findAny().isPresent()) {
      return key;
    }
    return files.attach(
        item instanceof Attachment file ? file : files.takeUpload(key, transaction),
        app,
        recordId,
        transaction);
  }

  /** Among records that share a value, a person picks one. The API cannot. */
  private @Nullable Long lookedUpId(Field lookup, AppState related, Field keyField, String key) {
    if (keyField.unique) {
      return related.store.idByKey(keyField, key);
    }
    if (!transaction.caller.unrestricted()) {
      throw ErrorCode.GAIA_LO03.refusal(lookup.code);
    }
    return related.store.allLatest().stream()
        .filter(row -> StoredValues.text(row.cell(keyField.slot)).equals(key))
        .map(row -> row.id)
        .findFirst()
        .orElse(null);
  }

  private void lookUp(Field field, List<Object> cells) {
    Field.Relation lookup = Objects.requireNonNull(field.relation);
    String key = StoredValues.text(StoredValues.get(cells, field.slot));
    if (key.isEmpty()) {
      lookup
          .sourceByTarget()
          .keySet()
          .forEach(target -> StoredValues.set(cells, form.field(target).slot, ""));
      return;
    }
    AppState related = transaction.domain.find(lookup.app());
    Field keyField = related == null ? null : related.form.find(lookup.relatedField());
    Long id =
        related == null || keyField == null ? null : lookedUpId(field, related, keyField, key);
    if (related == null
        || id == null
        || related.store.isHidden(id)
        || !transaction.caller.may(related, Permission.VIEW)) {
      throw ErrorCode.GAIA_LO04.refusal(field.code, key);
    }
    StoredRecord found = related.existing(id);
    lookup
        .sourceByTarget()
        .forEach(
            (target, source) -> {
              Field copied = related.form.find(source);
              StoredValues.set(
                  cells,
                  form.field(target).slot,
                  copied == null ? "" : related.form.values(found, copied).get(0));
            });
  }
}
