package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.ServerCheckedValue;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Finds bad lookup values by asking the looked-up app, 500 in a request. Kintone's refusal names no
 * record, and hunting each by rollbacks would cost a request or more apiece.
 */
final class LookupCheck {
  private static final int CHECKS_AFTER_A_MISSING_VALUE = 3;

  private final TargetApp target;
  private int checksLeft;

  LookupCheck(TargetApp target) {
    this.target = target;
  }

  /** Whether bad values came lately enough to check before writing. */
  boolean foundMissingValuesLately() {
    return checksLeft > 0;
  }

  /** Checks the pending events, and says whether it found a missing value that was not known. */
  boolean run(EventBatch batch) {
    WritableForm form = batch.form();
    Map<String, Set<String>> valuesByCode = new TreeMap<>();
    for (RecordChange change : batch.pending()) {
      change
          .values()
          .forEach(
              (code, value) ->
                  ServerCheckedValue.in(form, code, value)
                      .forEach(
                          checked ->
                              valuesByCode
                                  .computeIfAbsent(checked.code(), unused -> new LinkedHashSet<>())
                                  .add(checked.value())));
    }
    Set<ServerCheckedValue> missing = new HashSet<>();
    valuesByCode.forEach(
        (code, all) -> {
          List<String> values = all.stream().filter(QueryOperand.Literal::canHold).toList();
          for (int from = 0; from < values.size(); from += Query.MAX_LIMIT) {
            missing(
                    form,
                    form.field(code),
                    values.subList(from, Math.min(values.size(), from + Query.MAX_LIMIT)))
                .forEach(value -> missing.add(new ServerCheckedValue(code, value)));
          }
        });
    checksLeft = missing.isEmpty() ? Math.max(0, checksLeft - 1) : CHECKS_AFTER_A_MISSING_VALUE;
    Set<ServerCheckedValue> known = batch.cache().missingLookups();
    known.retainAll(missing);
    return known.addAll(missing);
  }

  /** The values that are certainly missing. Whatever is in doubt is left for Kintone to judge. */
  private Set<String> missing(WritableForm form, FormField field, List<String> values) {
    Lookup lookup = field.lookup();
    Long app = lookup == null ? null : lookup.app();
    // Earlier events may yet add what an app looks up in itself, under a number that is not known.
    // Where events can wait, such a value is found at the next try.
    if (lookup == null
        || app == null
        || (app == form.app() && target.route().referenceWait().isZero())
        || lookup.keyField().isEmpty()) {
      return Set.of();
    }
    RecordPage page;
    try {
      page =
          target
              .forOneCall(app)
              .records(
                  Query.where(
                          QueryCondition.in(
                              lookup.keyField(), values.stream().map(QueryOperand::of).toList()))
                      .selecting(List.of(lookup.keyField())));
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.PERMISSION
          || e.reason() == FailureReason.CREDENTIALS
          || e.reason() == FailureReason.NO_SUCH_APP) {
        throw new UnreadableLookupException(field.code());
      } else if (e.kind() == FailureKind.SETUP) {
        return Set.of();
      }
      throw e;
    }
    Set<String> missing = new HashSet<>(values);
    boolean oneToOne =
        page.records().stream()
            .allMatch(
                record ->
                    record.values().get(lookup.keyField()) instanceof FieldValue.Scalar key
                        && missing.remove(KeyValues.spelling(field, key.text())));
    return oneToOne && page.warning().isEmpty() ? missing : Set.of();
  }
}
