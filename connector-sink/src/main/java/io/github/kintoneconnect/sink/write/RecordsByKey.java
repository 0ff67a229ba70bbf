package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads a few fields of the records that have given keys. */
public final class RecordsByKey {
  private RecordsByKey() {}

  /** The records that exist, by key. A request reads 500. */
  public static Map<String, KintoneRecord> read(
      TargetApp target, WritableForm form, List<String> keys, List<String> fields) {
    Map<String, KintoneRecord> found = new HashMap<>();
    for (int from = 0; from < keys.size(); from += Query.MAX_LIMIT) {
      found.putAll(
          readPage(
              target,
              form,
              keys.subList(from, Math.min(keys.size(), from + Query.MAX_LIMIT)),
              fields));
    }
    return found;
  }

  private static Map<String, KintoneRecord> readPage(
      TargetApp target, WritableForm form, List<String> keys, List<String> fields) {
    QueryCondition wanted =
        QueryCondition.in(form.key(), keys.stream().map(QueryOperand::of).toList());
    List<String> codes = Stream.concat(Stream.of(form.key()), fields.stream()).distinct().toList();
    Map<String, KintoneRecord> found = new HashMap<>();
    List<KintoneRecord> page = List.of();
    // Should Kintone match more loosely than its keys do, other records may fill a page.
    do {
      QueryCondition condition =
          page.isEmpty()
              ? wanted
              : QueryCondition.allOf(
                  List.of(
                      wanted,
                      QueryCondition.id(QueryOperator.GREATER, page.get(page.size() - 1).id())));
      page = complete(target, Query.where(condition).selecting(codes));
      page.forEach(record -> found.put(keyOf(form, record), record));
    } while (page.size() == Query.MAX_LIMIT && !found.keySet().containsAll(keys));
    return found;
  }

  /** The answer to a query. A partial one would look like missing records, so it is a failure. */
  public static List<KintoneRecord> complete(TargetApp target, Query query) {
    RecordPage page = target.forOneCall().records(query);
    if (page.warning().isPresent()) {
      throw FailureClassifier.stopped(
          "read records of app " + target.route().app().id(),
          "the answer is partial: " + UserText.quote(page.warning().get()),
          FailureReason.BUSY);
    }
    return page.records();
  }

  private static String keyOf(WritableForm form, KintoneRecord record) {
    if (form.byId()) {
      return Long.toString(record.id());
    } else if (record.values().get(form.key()) instanceof FieldValue.Scalar key) {
      return KeyValues.spelling(form.field(form.key()), key.text());
    }
    throw FailureClassifier.stopped(
        "read the keys of app " + form.app(), "the key field is hidden", FailureReason.PERMISSION);
  }
}
