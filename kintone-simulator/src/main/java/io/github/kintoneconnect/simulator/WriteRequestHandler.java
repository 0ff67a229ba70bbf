package io.github.kintoneconnect.simulator;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** One request that adds, updates, upserts or deletes records, or moves their process. */
final class WriteRequestHandler {
  private static final int MAX_RECORDS = 100;
  private static final int MAX_ASSIGNEES = 100;

  /** Whether the request got past its permissions and limits to the records. */
  boolean started;

  int upsertInserts;

  private final WriteTransaction transaction;
  private final AppState app;
  private final CallParameters params;
  private final RecordWriter writer;
  private final Set<String> targets = new HashSet<>();

  WriteRequestHandler(WriteTransaction transaction, AppState app, CallParameters params) {
    this.transaction = transaction;
    this.app = app;
    this.params = params;
    this.writer = new RecordWriter(transaction, app, RecordFormat.API);
  }

  Object addOne() {
    start(Permission.ADD);
    StoredRecord row = writer.insert(params.object("record"), "record");
    writer.finish();
    return identity(row);
  }

  Object addMany() {
    List<?> records = params.requiredList("records", MAX_RECORDS);
    start(Permission.ADD);
    List<String> ids = new ArrayList<>();
    for (Object record : records) {
      ids.add(
          Long.toString(writer.insert(PlainJson.object(record), "records[" + ids.size() + "]").id));
    }
    writer.finish();
    return Map.of("ids", ids, "revisions", Collections.nCopies(ids.size(), "1"));
  }

  Object updateOne() {
    start(Permission.EDIT);
    Map<String, String> result = update(params, "record", false);
    writer.finish();
    result.remove("id");
    return result;
  }

  Object updateMany() {
    List<?> records = params.requiredList("records", MAX_RECORDS);
    boolean upsert = params.flag("upsert");
    if (upsert) {
      transaction.caller.requireAny(app, Permission.ADD);
    }
    start(Permission.EDIT);
    List<Object> results = new ArrayList<>();
    for (Object record : records) {
      String path = "records[" + results.size() + "]";
      results.add(update(new CallParameters(PlainJson.object(record), path + "."), path, upsert));
    }
    writer.finish();
    return Map.of("records", results);
  }

  Object delete() {
    List<?> ids = params.nonEmptyList("ids", MAX_RECORDS);
    List<?> revisions = params.list("revisions", MAX_RECORDS);
    start(Permission.DELETE);
    for (int i = 0; i < ids.size(); i++) {
      StoredRecord row = app.existing(CallParameters.id(ids.get(i), "ids[" + i + "]"));
      requirePermission(Permission.DELETE, row);
      requireCurrent(row, i < revisions.size() ? PlainJson.text(revisions.get(i)) : "");
      transaction.delete(app, row.id);
    }
    return Map.of();
  }

  Object takeAction(String language) {
    return Map.of("revision", Long.toString(act(startAction(), params, language).revision));
  }

  Object takeActions(String language) {
    List<?> records = params.requiredList("records", MAX_RECORDS);
    ProcessWriter process = startAction();
    List<Object> results = new ArrayList<>();
    for (Object record : records) {
      var item = new CallParameters(PlainJson.object(record), "records[" + results.size() + "].");
      results.add(identity(act(process, item, language)));
    }
    return Map.of("records", results);
  }

  Object setAssignees() {
    List<String> logins =
        params.requiredList("assignees", MAX_ASSIGNEES).stream()
            .map(PlainJson::text)
            .distinct()
            .toList();
    StoredRecord row = startProcess(Permission.MANAGE).setAssignees(processTarget(params), logins);
    return Map.of("revision", Long.toString(row.revision));
  }

  private StoredRecord act(ProcessWriter process, CallParameters item, String language) {
    String action = item.requiredText("action");
    return process.takeAction(processTarget(item), action, language, item.text("assignee"));
  }

  private StoredRecord processTarget(CallParameters item) {
    StoredRecord row = app.existing(item.id("id"));
    requireNamedOnce("$id=" + row.id);
    requirePermission(Permission.VIEW, row);
    requireCurrent(row, item.text("revision"));
    return row;
  }

  /** A person may act on a record that they can only view. */
  private ProcessWriter startAction() {
    return startProcess(transaction.caller.tokens().isEmpty() ? Permission.VIEW : Permission.EDIT);
  }

  private ProcessWriter startProcess(Permission permission) {
    start(permission);
    var process = new ProcessWriter(transaction, app);
    process.requireEnabled();
    return process;
  }

  private Map<String, String> update(CallParameters item, String path, boolean upsert) {
    if (item.has("id") == item.has("updateKey")) {
      return invalid(item.path() + "id", BilingualMessage.ID_OR_KEY);
    }
    if (item.has("updateKey")) {
      return updateByKey(item, path, upsert);
    }
    long id = item.id("id");
    requireNamedOnce("$id=" + id);
    StoredRecord old = upsert ? app.store.latest(id) : app.existing(id);
    return old == null ? insert(item.object("record"), path) : change(old, item, path, upsert);
  }

  private Map<String, String> updateByKey(CallParameters item, String path, boolean upsert) {
    var updateKey = new CallParameters(item.object("updateKey"));
    String code = updateKey.text("field");
    String value = updateKey.text("value");
    String valuePath = item.path() + "updateKey.value";
    if (code.isEmpty()) {
      return invalid(item.path() + "updateKey.field", BilingualMessage.REQUIRED);
    }
    Field field = app.form.find(code);
    if (field == null || !field.isUpdateKey()) {
      throw ErrorCode.GAIA_IN06.refusal(code);
    }
    if (value.isEmpty()) {
      return invalid(valuePath, BilingualMessage.REQUIRED);
    }
    if (item.object("record").containsKey(code)) {
      return invalid(item.path() + "record[" + code + "]", BilingualMessage.KEY_IN_RECORD);
    }
    String key = FieldValueValidator.indexKey(field, value);
    requireNamedOnce(code + "=" + key);
    Long id = app.store.idByKey(field, key);
    if (id != null) {
      return change(app.existing(id), item, path, upsert);
    }
    if (!upsert) {
      throw ErrorCode.GAIA_RE20.refusal();
    }
    if (new FieldValueValidator(app.form, writer.errors)
        .scalar(field, value, valuePath)
        .isEmpty()) {
      return new HashMap<>();
    }
    Map<Object, Object> record = new HashMap<>(item.object("record"));
    record.put(code, Map.of("value", value));
    return insert(record, path);
  }

  private Map<String, String> insert(Map<?, ?> record, String path) {
    upsertInserts++;
    Map<String, String> result = identity(writer.insert(record, path));
    result.put("operation", "INSERT");
    return result;
  }

  private Map<String, String> change(
      StoredRecord old, CallParameters item, String path, boolean upsert) {
    requirePermission(Permission.EDIT, old);
    requireCurrent(old, item.text("revision"));
    Map<String, String> result = identity(writer.update(old, item.object("record"), path, false));
    if (upsert) {
      result.put("operation", "UPDATE");
    }
    return result;
  }

  private void requirePermission(Permission permission, StoredRecord row) {
    if (app.store.isHidden(row.id) || !app.permissions.allowsOnRecord(permission, app.form, row)) {
      throw ErrorCode.CB_NO02.refusal();
    }
  }

  private void requireCurrent(StoredRecord row, String revision) {
    if (!revision.isEmpty()
        && !revision.equals("-1")
        && !revision.equals(Long.toString(row.revision))) {
      throw ErrorCode.GAIA_CO02.refusal();
    }
  }

  private void requireNamedOnce(String target) {
    if (!targets.add(target)) {
      throw ErrorCode.GAIA_IQ28.refusal();
    }
  }

  /** Notes a validation error. The result is never sent, since the call will fail. */
  private Map<String, String> invalid(String path, BilingualMessage reason) {
    writer.errors.add(path, reason);
    return new HashMap<>();
  }

  private void start(Permission permission) {
    transaction.caller.requireAny(app, permission);
    app.refuseRecordCallInMaintenance();
    started = true;
  }

  private static Map<String, String> identity(StoredRecord row) {
    return new TreeMap<>(
        Map.of("id", Long.toString(row.id), "revision", Long.toString(row.revision)));
  }
}
