package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Finds the records whose copies of up to 500 looked-up records are stale. It compares with the
 * looked-up app and not with the events, since that is what Kintone would copy.
 */
final class StaleRecordFinder {
  private final RefreshedLookup lookup;
  private final TargetApp target;
  private final Consumer<String> warnings;
  private final Map<String, KintoneRecord> lookedUp = new LinkedHashMap<>();
  private final Map<String, String> hiddenOrigins = new HashMap<>();
  private boolean metAbsentField;
  private long lastId;
  private boolean done;

  /** Reads the looked-up records that have these keys. */
  StaleRecordFinder(
      RefreshedLookup lookup, Set<String> keys, TargetApp target, Consumer<String> warnings) {
    this.lookup = lookup;
    this.target = target;
    this.warnings = warnings;
    readLookedUp(keys);
    this.done = lookedUp.isEmpty();
  }

  boolean isDone() {
    return done;
  }

  boolean exists(String key) {
    return lookedUp.containsKey(key);
  }

  /** A field of this looked-up record that the credentials cannot view. */
  Optional<String> hiddenOrigin(String key) {
    return Optional.ofNullable(hiddenOrigins.get(key));
  }

  /** Whether a record lacked a field, which is either hidden or no longer in the form. */
  boolean metAbsentField() {
    return metAbsentField;
  }

  /** Looks no further for records that refer to this one. */
  void giveUp(String key) {
    lookedUp.remove(key);
    done |= lookedUp.isEmpty();
  }

  /** The next 500 records that refer to the looked-up ones. */
  List<KintoneRecord> nextPage() {
    List<QueryOperand> values =
        lookedUp.entrySet().stream()
            .flatMap(this::spellings)
            .distinct()
            .map(QueryOperand::of)
            .toList();
    List<KintoneRecord> page =
        referring(
            QueryCondition.allOf(
                List.of(
                    QueryCondition.in(lookup.code(), values),
                    QueryCondition.id(QueryOperator.GREATER, lastId))));
    done = page.size() < Query.MAX_LIMIT;
    if (!page.isEmpty()) {
      lastId = page.get(page.size() - 1).id();
    }
    return page;
  }

  /** Those of up to 500 records that are still stale. */
  List<StaleRecord> readAgain(List<StaleRecord> records) {
    return staleAmong(
        referring(
            QueryCondition.in(
                Form.ID, records.stream().map(stale -> QueryOperand.of(stale.id())).toList())));
  }

  List<StaleRecord> staleAmong(List<KintoneRecord> records) {
    List<StaleRecord> stale = new ArrayList<>();
    String table = lookup.table();
    for (KintoneRecord record : records) {
      Set<String> keys = new HashSet<>();
      Map<String, FieldValue> values = Map.of();
      if (table == null) {
        values = valueToSend(record.values(), keys);
      } else if (record.values().get(table) instanceof FieldValue.Table stored) {
        // A row that is left out is deleted, and one with only its id stays as it is.
        List<TableRow> rows =
            stored.rows().stream()
                .map(row -> new TableRow(row.id(), valueToSend(row.cells(), keys)))
                .toList();
        values = Map.of(table, new FieldValue.Table(rows));
      } else {
        noteHidden(table, "so its copies are not refreshed there");
      }
      if (!keys.isEmpty()) {
        stale.add(
            new StaleRecord(
                record.id(),
                new RecordUpdate(new UpdateTarget.Id(record.id()), values, record.revision()),
                keys));
      }
    }
    return stale;
  }

  /** The lookup's own value if the copies beside it are stale, whose key is then noted. */
  private Map<String, FieldValue> valueToSend(Map<String, FieldValue> stored, Set<String> keys) {
    if (!(stored.get(lookup.code()) instanceof FieldValue.Scalar value)) {
      noteHidden(lookup.code(), "so its copies are not refreshed there");
      return Map.of();
    }
    String key = lookup.spelling(value.text());
    KintoneRecord origin = lookedUp.get(key);
    if (origin == null
        || lookup.copies().keySet().stream().allMatch(copy -> isCurrent(copy, stored, origin))) {
      return Map.of();
    }
    keys.add(key);
    return Map.of(lookup.code(), value);
  }

  private boolean isCurrent(String code, Map<String, FieldValue> stored, KintoneRecord origin) {
    FieldValue copy = stored.get(code);
    if (copy == null) {
      noteHidden(code, "so they are written whether or not that copy is stale");
      return false;
    }
    FormField from = Objects.requireNonNull(lookup.copies().get(code));
    return CopyComparison.isCurrent(
        lookup.form().field(code),
        copy,
        from,
        Objects.requireNonNull(origin.values().get(from.code())),
        lookup.form().precision());
  }

  private void noteHidden(String code, String consequence) {
    metAbsentField = true;
    warnings.accept(
        "The credentials cannot view "
            + UserText.quote(code)
            + " in some records that refer to a looked-up one, "
            + consequence
            + ". Let them view it.");
  }

  private void readLookedUp(Set<String> keys) {
    List<QueryOperand> wanted =
        keys.stream()
            .filter(key -> !lookup.byRecordNumber() || RefreshedLookup.recordId(key).isPresent())
            .map(QueryOperand::of)
            .toList();
    if (wanted.isEmpty()) {
      return;
    }
    String keyCode = lookup.keyField().code();
    List<String> codes =
        Stream.concat(Stream.of(keyCode), lookup.copies().values().stream().map(FormField::code))
            .distinct()
            .toList();
    QueryCondition withKeys =
        QueryCondition.in(lookup.byRecordNumber() ? Form.ID : keyCode, wanted);
    Set<String> unseen = new HashSet<>(keys);
    List<KintoneRecord> page = List.of();
    // Should Kintone match more loosely than its keys do, other records may fill a page.
    do {
      long after = page.isEmpty() ? 0 : page.get(page.size() - 1).id();
      Query query =
          Query.where(
                  QueryCondition.allOf(
                      List.of(withKeys, QueryCondition.id(QueryOperator.GREATER, after))))
              .selecting(codes);
      page =
          complete(
              lookup.lookedUpApp(),
              RefreshedLookup.reading(
                  lookup.form(), () -> target.forOneCall(lookup.lookedUpApp()).records(query)));
      page.forEach(record -> keep(record, codes, unseen));
    } while (page.size() == Query.MAX_LIMIT && !unseen.isEmpty());
  }

  private void keep(KintoneRecord record, List<String> codes, Set<String> unseen) {
    if (!(record.values().get(lookup.keyField().code()) instanceof FieldValue.Scalar stored)) {
      throw new UnreadableLookupException(lookup.code());
    }
    String key = lookup.spelling(stored.text());
    if (unseen.remove(key)) {
      Optional<String> hidden =
          codes.stream().filter(code -> !record.values().containsKey(code)).findFirst();
      metAbsentField |= hidden.isPresent();
      hidden.ifPresentOrElse(code -> hiddenOrigins.put(key, code), () -> lookedUp.put(key, record));
    }
  }

  /** A text field can hold a record number with or without its app code, and 1.5 as 1.50. */
  private Stream<String> spellings(Map.Entry<String, KintoneRecord> record) {
    return lookup.form().field(lookup.code()).type() != FormFieldType.NUMBER
            && record.getValue().values().get(lookup.keyField().code())
                instanceof FieldValue.Scalar stored
        ? Stream.of(record.getKey(), stored.text())
        : Stream.of(record.getKey());
  }

  private List<KintoneRecord> referring(QueryCondition condition) {
    String table = lookup.table();
    List<String> codes =
        table != null
            ? List.of(table)
            : Stream.concat(Stream.of(lookup.code()), lookup.copies().keySet().stream()).toList();
    return complete(
        lookup.form().app(), target.forOneCall().records(Query.where(condition).selecting(codes)));
  }

  private static List<KintoneRecord> complete(long app, RecordPage page) {
    if (page.warning().isPresent()) {
      throw FailureClassifier.stopped(
          "read records of app " + app,
          "the answer is partial: " + UserText.quote(page.warning().get()),
          FailureReason.BUSY);
    }
    return page.records();
  }
}
