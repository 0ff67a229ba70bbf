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
  final ValidationErrors errors = new ValidationErrors();
  private final WriteTransaction transaction;
  private final AppState app;
  private final FormDefinition form;
  private final RecordFormat format;

  RecordWriter(WriteTransaction transaction, AppState app, RecordFormat format) {
    this.transaction = transaction;
    this.app = app;
    this.form = app.form;
    this.format = format;
  }

  StoredRecord insert(Map<?, ?> input, String path) {
    int known = errors.count();
    long id = app.store.takeIds(1);
    List<Object> cells = new ArrayList<>();
    new RecordValueMerger(transaction, app, id, format, errors)
        .merge(form.fields, cells, input, true, path);
    for (FieldType type : List.of(FieldType.CREATOR, FieldType.MODIFIER)) {
      Field field = form.system(type);
      String supplied = format.entityCode(format.value(input.get(field.code)));
      String login = supplied.isEmpty() ? transaction.caller.login() : supplied;
      transaction.domain.accounts.requireExisting(type, login);
      StoredValues.set(cells, field.slot, login);
    }
    Field status = form.system(FieldType.STATUS);
    if (status.enabled) {
      StoredValues.set(cells, status.slot, status.options.get(0));
    }
    long createdAt = suppliedTimeOrNow(FieldType.CREATED_TIME, input, path);
    long updatedAt = suppliedTimeOrNow(FieldType.UPDATED_TIME, input, path);
    computeAndCheckUnique(id, cells, path);
    var row = new StoredRecord(id, 1, createdAt, updatedAt, cells);
    return saveIfValid(new ProcessWriter(transaction, app).withFirstAssignees(row), known);
  }

  /** Saves an edit. A silent one moves neither the revision nor the time. */
  StoredRecord update(StoredRecord old, Map<?, ?> input, String path, boolean silent) {
    int known = errors.count();
    List<Object> cells = old.cells();
    new RecordValueMerger(transaction, app, old.id, format, errors)
        .merge(form.fields, cells, input, false, path);
    computeAndCheckUnique(old.id, cells, path);
    return saveIfValid(silent ? old.withCells(cells) : nextRevision(old, cells, 1), known);
  }

  /** The next revision of a record, saved now by the caller. */
  StoredRecord nextRevision(StoredRecord old, List<Object> cells, int revisions) {
    StoredValues.set(cells, form.system(FieldType.MODIFIER).slot, transaction.caller.login());
    return new StoredRecord(
        old.id, old.revision + revisions, old.createdAt, transaction.now.getEpochSecond(), cells);
  }

  void finish() {
    errors.throwIfAny();
  }

  private long suppliedTimeOrNow(FieldType type, Map<?, ?> input, String path) {
    Field field = form.system(type);
    String supplied = PlainJson.text(format.value(input.get(field.code)));
    String time =
        new FieldValueValidator(form, errors)
            .scalar(field, supplied, path + "." + field.code + ".value");
    return (time.isEmpty() ? transaction.now : Instant.parse(time)).getEpochSecond();
  }

  private void computeAndCheckUnique(long id, List<Object> cells, String path) {
    FormulaCalculator.compute(form, cells);
    for (Field field : form.fields) {
      Long holder =
          field.unique
              ? app.store.idByKey(field, StoredValues.text(StoredValues.get(cells, field.slot)))
              : null;
      if (holder != null && holder != id) {
        errors.add(path + "." + field.code + ".value", BilingualMessage.DUPLICATE);
      }
    }
  }

  private StoredRecord saveIfValid(StoredRecord row, int knownErrors) {
    return errors.count() == knownErrors ? transaction.save(app, row) : row;
  }
}
