package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.write.RecordsByKey;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the statuses of records, and tests them against the conditions of actions. */
final class StatusReader {
  private StatusReader() {}

  /** Does all the reading that a plan asks for, 500 records in a request. */
  static void read(StatusPlan plan, TargetApp target, WritableForm form, KnownRecords known) {
    List<String> keys = List.copyOf(plan.keysToRead);
    Map<String, KintoneRecord> found =
        RecordsByKey.read(target, form, keys, statusFields(form.form()));
    keys.forEach(
        key ->
            known.put(
                key, Optional.ofNullable(found.get(key)).map(record -> statusOf(record, form))));
    plan.conditionsToCheck.forEach(
        (condition, ids) ->
            test(condition, ids.stream().limit(Query.MAX_LIMIT).toList(), target, known));
  }

  static List<String> statusFields(Form form) {
    return Stream.of(FormFieldType.STATUS, FormFieldType.STATUS_ASSIGNEE)
        .flatMap(type -> form.fieldOfType(type).stream())
        .map(FormField::code)
        .toList();
  }

  static RecordStatus statusOf(KintoneRecord record, WritableForm form) {
    if (!(valueOf(FormFieldType.STATUS, record, form) instanceof FieldValue.Scalar status)) {
      throw FailureClassifier.stopped(
          "read the statuses of app " + form.app(),
          "the status field is hidden",
          FailureReason.PERMISSION);
    }
    List<String> assignees =
        valueOf(FormFieldType.STATUS_ASSIGNEE, record, form) instanceof FieldValue.Entities people
            ? people.entities().stream().map(DirectoryEntity::code).toList()
            : List.of();
    return new RecordStatus(record.id(), record.revision(), status.text(), assignees);
  }

  private static @Nullable FieldValue valueOf(
      FormFieldType type, KintoneRecord record, WritableForm form) {
    return form.form()
        .fieldOfType(type)
        .map(field -> record.values().get(field.code()))
        .orElse(null);
  }

  private static void test(String condition, List<Long> ids, TargetApp target, KnownRecords known) {
    Query query =
        Query.where(
                QueryCondition.allOf(
                    List.of(
                        QueryCondition.in(Form.ID, ids.stream().map(QueryOperand::of).toList()),
                        new QueryCondition.FromAppSettings(condition))))
            .idsOnly();
    try {
      Set<Long> meeting =
          RecordsByKey.complete(target, query).stream()
              .map(KintoneRecord::id)
              .collect(Collectors.toSet());
      ids.forEach(id -> known.putResult(id, condition, ConditionResult.of(meeting.contains(id))));
    } catch (KintoneException e) {
      if (e.reason() != FailureReason.QUERY) {
        throw e;
      }
      // The condition names a field that the credentials may not view.
      ids.forEach(id -> known.putResult(id, condition, ConditionResult.UNKNOWN));
    }
  }
}
