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
final class Draft {
  private static final int MAX_TABLE_ROWS = 5000;

  private final Transaction transaction;
  private final App app;
  private final Form form;
  private final long recordId;
  private final Notation notation;
  private final Violations violations;
  private final ValueRules rules;

  Draft(Transaction transaction, App app, long recordId, Notation notation, Violations violations) {
    this.transaction = transaction;
    this.app = app;
    this.form = app.form;
    this.recordId = recordId;
    this.notation = notation;
    this.violations = violations;
    this.rules = new ValueRules(form, violations);
  }

  /**
   * Fills the cells of a record or table row. Unknown and read-only codes in the input are ignored.
   */
  void merge(List<Field> fields, List<Object> cells, Map<?, ?> input, boolean isNew, String path) {
    for (Field field : fields) {
      // Only people set categories, and only Java edits stand for people.
      boolean category =
          field.type == FieldType.CATEGORY && field.enabled && notation == Notation.PLAIN;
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
        Cells.set(
            cells,
            field.slot,
            value(field, notation.value(input.get(field.code)), Cells.get(cells, field.slot), at));
      } else if (isNew) {
        Cells.set(cells, field.slot, defaultOf(field, at));
      } else if (field.type == FieldType.SUBTABLE) {
        checkKeptRows(field, Cells.list(Cells.get(cells, field.slot)), at);
      }
      if (sent && field.isLookup()) {
        lookUp(field, cells);
      }
      if (field.required
          && field.type != FieldType.RADIO_BUTTON
          && Cells.isEmpty(Cells.get(cells, field.slot))) {
        violations.add(at, Message.REQUIRED);
      }
      if (field.minLength != null
          && field.minLength > 0
          && Cells.isEmpty(Cells.get(cells, field.slot))) {
        violations.add(at, Message.TOO_SHORT.with(field.minLength));
      }
    }
  }

  /** Required fields are checked on the merged record, so also in a table that was not sent. */
  private void checkKeptRows(Field table, List<?> rows, String path) {
    for (int i = 0; i < rows.size(); i++) {
      merge(
          table.columns,
          new ArrayList<>(Cells.list(rows.get(i))),
          Map.of(),
          false,
          path + "[" + i + "].value");
    }
  }

  private Object value(Field field, @Nullable Object value, Object old, String path) {
    if (!field.type.isList()) {
      return rules.scalar(field, Json.text(value), path);
    }
    List<?> items = Json.array(value);
    if (field.type == FieldType.SUBTABLE) {
      return table(field, items, Cells.list(old), path);
    }
    Set<String> stored = new LinkedHashSet<>();
    for (int i = 0; i < items.size(); i++) {
      Object item = items.get(i);
      if (field.type == FieldType.FILE) {
        stored.add(fileKey(item));
      } else if (field.type.isEntityList()) {
        String code = notation.entityCode(item);
        transaction.domain.accounts.requireExisting(field.type, code);
        stored.add(code);
      } else {
        stored.add(rules.option(field, Json.text(item), path + "[" + i + "].value"));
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
      violations.add(path, Message.TOO_MANY.with(MAX_TABLE_ROWS));
      return List.of();
    }
    Map<Object, List<?>> oldById = new HashMap<>();
    oldRows.forEach(row -> oldById.put(Cells.list(row).get(0), Cells.list(row)));
    List<Object> rows = new ArrayList<>();
    for (Object row : input) {
      List<?> old = oldById.remove(notation.rowId(row));
      List<Object> cells =
          new ArrayList<>(old != null ? old : List.of(transaction.domain.nextTableRowId()));
      merge(
          table.columns,
          cells,
          notation.rowValues(row),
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
            : Json.text(Json.object(item).get("fileKey"));
    Row current = app.store.latest(recordId);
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
  private @Nullable Long lookedUpId(Field lookup, App related, Field keyField, String key) {
    if (keyField.unique) {
      return related.store.idByKey(keyField, key);
    }
    if (!transaction.caller.unrestricted()) {
      throw ErrorCode.GAIA_LO03.refusal(lookup.code);
    }
    return related.store.allLatest().stream()
        .filter(row -> Cells.text(row.cell(keyField.slot)).equals(key))
        .map(row -> row.id)
        .findFirst()
        .orElse(null);
  }

  private void lookUp(Field field, List<Object> cells) {
    Field.Relation lookup = Objects.requireNonNull(field.relation);
    String key = Cells.text(Cells.get(cells, field.slot));
    if (key.isEmpty()) {
      lookup
          .sourceByTarget()
          .keySet()
          .forEach(target -> Cells.set(cells, form.field(target).slot, ""));
      return;
    }
    App related = transaction.domain.find(lookup.app());
    Field keyField = related == null ? null : related.form.find(lookup.relatedField());
    Long id =
        related == null || keyField == null ? null : lookedUpId(field, related, keyField, key);
    if (related == null
        || id == null
        || related.store.isHidden(id)
        || !transaction.caller.may(related, Permission.VIEW)) {
      throw ErrorCode.GAIA_LO04.refusal(field.code, key);
    }
    Row found = related.existing(id);
    lookup
        .sourceByTarget()
        .forEach(
            (target, source) -> {
              Field copied = related.form.find(source);
              Cells.set(
                  cells,
                  form.field(target).slot,
                  copied == null ? "" : related.form.values(found, copied).get(0));
            });
  }
}
