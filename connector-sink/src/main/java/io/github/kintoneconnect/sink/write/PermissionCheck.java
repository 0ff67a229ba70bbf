package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.sink.plan.CurrentRecord;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.SingleWrite;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds out how far a missing permission reaches. Kintone answers CB_NO02 for one record and for
 * the whole app alike, and GAIA_FU01 for a field of one record and of all.
 */
public final class PermissionCheck {
  private static final int NEWEST_RECORDS_TRIED = 3;

  /** What is denied. */
  enum Scope {
    /** This record: another one allows the same write. */
    ONE_RECORD,
    /** Every record that was tried, although the app's own permissions may allow the write. */
    ALL_TRIED_RECORDS,
    /** There is no other record to try, or none gave a clear answer. */
    UNKNOWN,
    WHOLE_APP
  }

  private final TargetApp target;
  private final PermissionProbe probe;

  /** The record that last allowed a write, which is the likeliest to do so again. */
  private long lastAllowedId;

  public PermissionCheck(TargetApp target) {
    this.target = target;
    this.probe = new PermissionProbe(target);
  }

  /** Whether one of the newest records may be edited. Old records are the ones that get locked. */
  public boolean mayEditANewRecord() {
    return probe.updatesAreConclusive()
        && read(newestRecords(), Set.of()).stream()
            .map(record -> probe.update(new UpdateTarget.Id(record.id()), Map.of()))
            .anyMatch(PermissionProbe.Answer.ALLOWED::equals);
  }

  Scope scopeOf(SingleWrite refused, boolean aboutField, EventBatch batch) {
    if (refused.onlyAdds() || (aboutField && refused.record().isAbsent())) {
      // The permissions of records do not apply to one that does not exist yet.
      return aboutField ? Scope.ALL_TRIED_RECORDS : Scope.WHOLE_APP;
    }
    Map<String, FieldValue> fields =
        new HashMap<>(aboutField ? refused.change().values() : Map.of());
    fields.remove(batch.form().key());
    // An upsert is also refused for want of permission to add, which an update of its record shows.
    boolean mayLackAdding = refused.upsert() && !aboutField;
    boolean probesAreReliable = !refused.isDeletion() && probe.updatesAreConclusive();
    if (mayLackAdding || !probesAreReliable) {
      probesAreReliable = probeRefusedRecord(refused, fields) == PermissionProbe.Answer.DENIED;
      if (mayLackAdding && !probesAreReliable) {
        return Scope.WHOLE_APP;
      }
    }
    Scope scope = probesAreReliable ? tryOtherRecords(refused, fields, batch) : Scope.UNKNOWN;
    return scope != Scope.ONE_RECORD
            && !aboutField
            && probe.wholeApp(refused.isDeletion()) == PermissionProbe.Answer.DENIED
        ? Scope.WHOLE_APP
        : scope;
  }

  /** A probe that the refused record itself passes can show nothing about the others. */
  private PermissionProbe.Answer probeRefusedRecord(
      SingleWrite refused, Map<String, FieldValue> fields) {
    CurrentRecord record = refused.record();
    if (refused.isDeletion()) {
      return probe.delete(record.id(), record.revision());
    }
    return record.values().keySet().containsAll(fields.keySet())
        ? update(refused.target(), record.values(), fields)
        : PermissionProbe.Answer.UNCLEAR;
  }

  private Scope tryOtherRecords(
      SingleWrite refused, Map<String, FieldValue> fields, EventBatch batch) {
    Set<Long> tried = new HashSet<>(Set.of(refused.record().id()));
    Scope scope = Scope.UNKNOWN;
    for (Query query : candidates(refused, batch)) {
      for (KintoneRecord other : read(query, fields.keySet())) {
        if (!tried.add(other.id())) {
          continue;
        }
        PermissionProbe.Answer answer =
            refused.isDeletion()
                ? probe.delete(other.id(), other.revision())
                : update(new UpdateTarget.Id(other.id()), other.values(), fields);
        if (answer == PermissionProbe.Answer.ALLOWED) {
          lastAllowedId = other.id();
          return Scope.ONE_RECORD;
        } else if (answer == PermissionProbe.Answer.DENIED) {
          scope = Scope.ALL_TRIED_RECORDS;
        }
      }
    }
    return scope;
  }

  /** Old records are the ones that get locked, so the newest are tried, and those still in use. */
  private List<Query> candidates(SingleWrite refused, EventBatch batch) {
    List<Query> queries = new ArrayList<>();
    if (lastAllowedId != 0 && lastAllowedId != refused.record().id()) {
      queries.add(Query.where(QueryCondition.id(QueryOperator.EQUAL, lastAllowedId)));
    }
    queries.add(newestRecords());
    List<Long> upcoming =
        batch.pending().stream()
            .map(change -> batch.cache().of(change.key()).id())
            .filter(id -> id != 0 && id != refused.record().id())
            .toList();
    if (!upcoming.isEmpty()) {
      Stream.of(upcoming.get(upcoming.size() - 1), upcoming.get(upcoming.size() / 2))
          .distinct()
          .forEach(id -> queries.add(Query.where(QueryCondition.id(QueryOperator.EQUAL, id))));
    }
    return queries;
  }

  private static Query newestRecords() {
    return Query.where(null).highestFirst().limitedTo(NEWEST_RECORDS_TRIED);
  }

  private List<KintoneRecord> read(Query query, Set<String> codes) {
    try {
      return target
          .forOneCall()
          .records(codes.isEmpty() ? query.idsOnly() : query.selecting(List.copyOf(codes)))
          .records();
    } catch (KintoneException e) {
      if (e.reason() != FailureReason.PERMISSION) {
        throw e;
      }
      return List.of();
    }
  }

  /** Names the event's fields, with the values that the record already has. */
  private PermissionProbe.Answer update(
      UpdateTarget record, Map<String, FieldValue> stored, Map<String, FieldValue> fields) {
    Map<String, FieldValue> values = new HashMap<>();
    for (Map.Entry<String, FieldValue> field : fields.entrySet()) {
      FieldValue value = stored.get(field.getKey());
      if (value == null) {
        // A field that may not be viewed may not be edited.
        return PermissionProbe.Answer.DENIED;
      } else if (!columnsOf(value).containsAll(columnsOf(field.getValue()))) {
        return PermissionProbe.Answer.UNCLEAR;
      }
      values.put(field.getKey(), value);
    }
    return probe.update(record, values);
  }

  private static Set<String> columnsOf(FieldValue value) {
    return value instanceof FieldValue.Table table
        ? table.rows().stream()
            .flatMap(row -> row.cells().keySet().stream())
            .collect(Collectors.toSet())
        : Set.of();
  }
}
