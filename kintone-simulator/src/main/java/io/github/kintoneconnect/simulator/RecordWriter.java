package io.github.kintoneconnect.simulator;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Saves the records of one call. It goes on past an invalid record, so that {@link #finish} reports
 * them all.
 */
final class RecordWriter {
  final Violations violations = new Violations();
  private final Transaction transaction;
  private final App app;
  private final Form form;
  private final Notation notation;

  RecordWriter(Transaction transaction, App app, Notation notation) {
    this.transaction = transaction;
    this.app = app;
    this.form = app.form;
    this.notation = notation;
  }

  Row insert(Map<?, ?> input, String path) {
    int known = violations.count();
    long id = app.store.takeIds(1);
    List<Object> cells = new ArrayList<>();
    new Draft(transaction, app, id, notation, violations)
        .merge(form.fields, cells, input, true, path);
    for (FieldType type : List.of(FieldType.CREATOR, FieldType.MODIFIER)) {
      Field field = form.system(type);
      String supplied = notation.entityCode(notation.value(input.get(field.code)));
      String login = supplied.isEmpty() ? transaction.caller.login() : supplied;
      transaction.domain.accounts.requireExisting(type, login);
      Cells.set(cells, field.slot, login);
    }
    Field status = form.system(FieldType.STATUS);
    if (status.enabled) {
      Cells.set(cells, status.slot, status.options.get(0));
    }
    long createdAt = stamp(FieldType.CREATED_TIME, input, path);
    long updatedAt = stamp(FieldType.UPDATED_TIME, input, path);
    complete(id, cells, path);
    return saveIfValid(new Row(id, 1, createdAt, updatedAt, cells), known);
  }

  /** Saves an edit. A silent one moves neither the revision nor the time. */
  Row update(Row old, Map<?, ?> input, String path, boolean silent) {
    int known = violations.count();
    List<Object> cells = old.cells();
    new Draft(transaction, app, old.id, notation, violations)
        .merge(form.fields, cells, input, false, path);
    complete(old.id, cells, path);
    return saveIfValid(silent ? old.withCells(cells) : stamped(old, cells, 1), known);
  }

  /** The next revision of a record, saved now by the caller. */
  Row stamped(Row old, List<Object> cells, int revisions) {
    Cells.set(cells, form.system(FieldType.MODIFIER).slot, transaction.caller.login());
    return new Row(
        old.id, old.revision + revisions, old.createdAt, transaction.now.getEpochSecond(), cells);
  }

  void finish() {
    violations.throwIfAny();
  }

  private long stamp(FieldType type, Map<?, ?> input, String path) {
    Field field = form.system(type);
    String supplied = Json.text(notation.value(input.get(field.code)));
    String time =
        new ValueRules(form, violations)
            .scalar(field, supplied, path + "." + field.code + ".value");
    return (time.isEmpty() ? transaction.now : Instant.parse(time)).getEpochSecond();
  }

  private void complete(long id, List<Object> cells, String path) {
    Calculator.compute(form, cells);
    for (Field field : form.fields) {
      Long holder =
          field.unique ? app.store.idByKey(field, Cells.text(Cells.get(cells, field.slot))) : null;
      if (holder != null && holder != id) {
        violations.add(path + "." + field.code + ".value", Message.DUPLICATE);
      }
    }
  }

  private Row saveIfValid(Row row, int knownViolations) {
    return violations.count() == knownViolations ? transaction.save(app, row) : row;
  }
}
