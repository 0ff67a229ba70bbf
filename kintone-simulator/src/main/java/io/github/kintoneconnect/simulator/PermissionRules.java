package io.github.kintoneconnect.simulator;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What API callers may not do with an app's records and fields. Guarded by the domain's lock. */
final class PermissionRules {
  /** The condition of a rule that holds for every record, and so for a new one too. */
  static final Predicate<SimulatedRecord> EVERY_RECORD = record -> true;

  /** Identifies a field through renames. The table's slot is -1 for a field outside tables. */
  record FieldSlot(int tableSlot, int slot) {
    static FieldSlot of(FormDefinition form, Field field) {
      Field table = form.tableOf(field);
      return new FieldSlot(table == null ? -1 : table.slot, field.slot);
    }
  }

  final Map<FieldSlot, Predicate<SimulatedRecord>> hiddenFields = new HashMap<>();
  final Set<FieldSlot> omittedFromForm = new HashSet<>();
  final Map<FieldSlot, Predicate<SimulatedRecord>> readOnlyFields = new HashMap<>();
  final Map<Permission, Predicate<SimulatedRecord>> deniedOnRecords = new HashMap<>();
  private final FileStore files;

  PermissionRules(FileStore files) {
    this.files = files;
  }

  /** Without a record, whether the field is not hidden in all of them. */
  boolean mayView(FormDefinition form, Field field, @Nullable StoredRecord row) {
    Field table = form.tableOf(field);
    return field.viewable
        && !applies(hiddenFields.get(FieldSlot.of(form, field)), form, row)
        && (table == null || mayView(form, table, row));
  }

  /** Without a record, whether a new one may have a value for the field. */
  boolean mayEdit(FormDefinition form, Field field, @Nullable StoredRecord row) {
    return field.editable
        && mayView(form, field, row)
        && !applies(readOnlyFields.get(FieldSlot.of(form, field)), form, row);
  }

  boolean isInForm(FormDefinition form, Field field) {
    return !omittedFromForm.contains(FieldSlot.of(form, field));
  }

  boolean allowsOnRecord(Permission permission, FormDefinition form, StoredRecord row) {
    return !applies(deniedOnRecords.get(permission), form, row);
  }

  /** The fields that a rule hides in this record. */
  Set<FieldSlot> hiddenIn(FormDefinition form, StoredRecord row) {
    if (hiddenFields.isEmpty()) {
      return Set.of();
    }
    Set<FieldSlot> hidden = new HashSet<>();
    hiddenFields.forEach(
        (field, condition) -> {
          if (applies(condition, form, row)) {
            hidden.add(field);
          }
        });
    return hidden;
  }

  private boolean applies(
      @Nullable Predicate<SimulatedRecord> condition,
      FormDefinition form,
      @Nullable StoredRecord row) {
    if (condition == null) {
      return false;
    }
    return row == null
        ? condition.equals(EVERY_RECORD)
        : condition.test(new SimulatedRecord(form, files, row));
  }
}
