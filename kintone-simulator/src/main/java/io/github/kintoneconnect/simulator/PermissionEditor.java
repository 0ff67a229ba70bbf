package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.PermissionRules.FieldSlot;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Changes what API callers may do with a running app's records and fields. Edits and reads from
 * Java are not restricted. No change moves the form's revision, just as moving a user to another
 * group does not. A new rule replaces the earlier one of its kind, and a field may be a table's
 * column.
 */
public final class PermissionEditor {
  private final DomainState domain;
  private final AppState app;

  PermissionEditor(DomainState domain, AppState app) {
    this.domain = domain;
    this.app = app;
  }

  /** Leaves a field out of every record. It stays in the form. */
  public PermissionEditor hideField(String code) {
    return hideField(code, PermissionRules.EVERY_RECORD);
  }

  /** Leaves a field out of the records that meet the condition. It stays in the form. */
  public PermissionEditor hideField(String code, Predicate<SimulatedRecord> condition) {
    return changeField(
        code,
        field -> {
          app.permissions.hiddenFields.put(field, condition);
          app.permissions.omittedFromForm.remove(field);
        });
  }

  /** Leaves a field out of every record, and out of the form and its layout. */
  public PermissionEditor hideFieldAlsoInForm(String code) {
    return changeField(
        code,
        field -> {
          app.permissions.hiddenFields.put(field, PermissionRules.EVERY_RECORD);
          app.permissions.omittedFromForm.add(field);
        });
  }

  /** Undoes {@link #hideField} and {@link #hideFieldAlsoInForm}. */
  public PermissionEditor showField(String code) {
    return changeField(
        code,
        field -> {
          app.permissions.hiddenFields.remove(field);
          app.permissions.omittedFromForm.remove(field);
        });
  }

  /** Answers {@code GAIA_FU01} to every write that names the field. */
  public PermissionEditor denyFieldEdit(String code) {
    return denyFieldEdit(code, PermissionRules.EVERY_RECORD);
  }

  /**
   * Answers {@code GAIA_FU01} to an update that names the field, if the stored record meets the
   * condition.
   */
  public PermissionEditor denyFieldEdit(String code, Predicate<SimulatedRecord> condition) {
    return changeField(code, field -> app.permissions.readOnlyFields.put(field, condition));
  }

  public PermissionEditor allowFieldEdit(String code) {
    return changeField(code, app.permissions.readOnlyFields::remove);
  }

  /** Answers {@code CB_NO02} to an update of a record that meets the condition. */
  public PermissionEditor denyEdit(Predicate<SimulatedRecord> condition) {
    return change(() -> app.permissions.deniedOnRecords.put(Permission.EDIT, condition));
  }

  public PermissionEditor allowEdit() {
    return change(() -> app.permissions.deniedOnRecords.remove(Permission.EDIT));
  }

  /** Answers {@code CB_NO02} to the deletion of a record that meets the condition. */
  public PermissionEditor denyDelete(Predicate<SimulatedRecord> condition) {
    return change(() -> app.permissions.deniedOnRecords.put(Permission.DELETE, condition));
  }

  public PermissionEditor allowDelete() {
    return change(() -> app.permissions.deniedOnRecords.remove(Permission.DELETE));
  }

  private PermissionEditor changeField(String code, Consumer<FieldSlot> change) {
    return change(() -> change.accept(FieldSlot.of(app.form, app.form.field(code))));
  }

  private PermissionEditor change(Runnable change) {
    domain.run(change);
    return this;
  }
}
