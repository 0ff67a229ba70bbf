package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.client.record.Attachment;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.sink.compare.RowAndFileIds;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.FileUpload;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.plan.CurrentRecord;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.RecordCache;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads the records that a group's events will meet, 500 keys in a request. */
final class CurrentRecordReader {
  private static final Duration RETRY_READING = Duration.ofHours(1);

  private final TargetApp destination;
  private final WritePlanSettings rules;
  private final Clock clock;
  private final Consumer<String> warnings;
  private Instant unreadableUntil = Instant.MIN;

  CurrentRecordReader(
      TargetApp destination, WritePlanSettings rules, Clock clock, Consumer<String> warnings) {
    this.destination = destination;
    this.rules = rules;
    this.clock = clock;
    this.warnings = warnings;
  }

  /** Reads what the first so many pending events need, and fills each request with later keys. */
  void read(EventBatch group, int events) {
    List<RecordChange> reached = group.pending().subList(0, events);
    if (rules.mode() == WriteMode.INSERT) {
      return;
    }
    Optional<String> need = needToView(group.layout(), reached);
    if (need.isEmpty()
        && (clock.instant().isBefore(unreadableUntil) || !worthReading(group.layout(), reached))) {
      return;
    }
    List<String> keys = unread(group, group.pending());
    int needed = unread(group, reached).size();
    try {
      for (int from = 0; from < needed; from += Query.MAX_LIMIT) {
        readPage(group, keys.subList(from, Math.min(keys.size(), from + Query.MAX_LIMIT)));
      }
    } catch (KintoneException e) {
      if (e.reason() != FailureReason.PERMISSION) {
        throw e;
      } else if (need.isPresent()) {
        throw new SettingException(
            destination.route().app().credentialsSetting(),
            need.get() + " needs permission to view records. " + e.getMessage());
      }
      unreadableUntil = clock.instant().plus(RETRY_READING);
      warnings.accept(
          "The credentials cannot view records, so every event is written, and a written table gets new rows. Allow viewing to skip unchanged records.");
    }
  }

  /** What cannot be done without reading the records, as the subject of a sentence. */
  private Optional<String> needToView(WritableForm layout, List<RecordChange> changes) {
    if (changes.stream().anyMatch(change -> change.kind() == RecordChange.Kind.DELETE)) {
      return Optional.of("Kintone deletes by id, so delete.enabled");
    } else if (rules.guard().stampField().isPresent()) {
      return Optional.of(SyncNote.SETTING);
    }
    return layout.tablesWithFiles().stream()
        .filter(
            table ->
                changes.stream()
                    .anyMatch(
                        change ->
                            RowAndFileIds.leavesFilesOpen(
                                table, change.values().get(table.code()))))
        .findFirst()
        .map(
            table ->
                "A row that is sent without its id loses its files, so writing the table "
                    + UserText.quote(table.code()));
  }

  private boolean worthReading(WritableForm layout, List<RecordChange> changes) {
    return rules.skipsUnchanged()
        || rules.mode() == WriteMode.UPDATE
        || changes.stream()
            .filter(RecordChange::touchesRecord)
            .anyMatch(
                change ->
                    rules.guard().needsRecord(change)
                        || !change.unavailable().isEmpty()
                        || change.values().values().stream().anyMatch(RowAndFileIds::areIn)
                        || layout.required().stream()
                            .anyMatch(field -> !change.values().containsKey(field.code())));
  }

  private static List<String> unread(EventBatch group, List<RecordChange> changes) {
    return changes.stream()
        .filter(RecordChange::touchesRecord)
        .map(RecordChange::key)
        .filter(key -> !group.known().records().containsKey(key))
        .distinct()
        .toList();
  }

  private void readPage(EventBatch group, List<String> keys) {
    WritableForm layout = group.layout();
    Map<String, CurrentRecord> found = new HashMap<>();
    QueryCondition wanted =
        QueryCondition.in(layout.key(), keys.stream().map(QueryOperand::of).toList());
    List<KintoneRecord> page = List.of();
    // Should Kintone match more loosely than its keys do, strangers may fill a page.
    do {
      QueryCondition condition =
          page.isEmpty()
              ? wanted
              : QueryCondition.allOf(
                  List.of(
                      wanted,
                      QueryCondition.id(QueryOperator.GREATER, page.get(page.size() - 1).id())));
      page =
          complete(
              destination
                  .admitted()
                  .records(Query.where(condition).selecting(fieldsToRead(group))));
      for (KintoneRecord record : page) {
        requireStamp(layout, record);
        found.put(keyOf(layout, record), CurrentRecord.of(record));
      }
    } while (page.size() == Query.MAX_LIMIT && !found.keySet().containsAll(keys));
    for (RecordChange change : group.pending()) {
      if (!change.uploads().isEmpty() && found.containsKey(change.key())) {
        download(change, found.get(change.key()), group.known());
      }
    }
    keys.forEach(
        key -> group.known().records().put(key, found.getOrDefault(key, CurrentRecord.ABSENT)));
  }

  private List<KintoneRecord> complete(RecordPage page) {
    if (page.warning().isPresent()) {
      throw FailureClassifier.stopped(
          "read records of app " + destination.route().app().id(),
          "the answer is partial: " + UserText.quote(page.warning().get()),
          FailureReason.BUSY);
    }
    return page.records();
  }

  private void requireStamp(WritableForm layout, KintoneRecord record) {
    Optional<String> hidden =
        rules.guard().stampField().filter(code -> !record.values().containsKey(code));
    if (hidden.isPresent()) {
      throw SyncNote.hidden(layout.app(), hidden.get());
    }
  }

  private String keyOf(WritableForm layout, KintoneRecord record) {
    if (layout.byId()) {
      return Long.toString(record.id());
    } else if (record.values().get(layout.key()) instanceof FieldValue.Scalar key) {
      return KeyValues.spelling(layout.field(layout.key()), key.text());
    }
    throw FailureClassifier.stopped(
        "read the keys of app " + layout.app(),
        "the key field is hidden",
        FailureReason.PERMISSION);
  }

  private List<String> fieldsToRead(EventBatch group) {
    WritableForm layout = group.layout();
    Set<String> codes = new LinkedHashSet<>(List.of(layout.key()));
    Stream.concat(layout.required().stream(), layout.otherUniques().stream())
        .forEach(field -> codes.add(field.code()));
    group.pending().forEach(change -> codes.addAll(change.values().keySet()));
    rules.guard().stampField().ifPresent(codes::add);
    return List.copyOf(codes);
  }

  /**
   * A file can change and keep its name and size. Downloads do not count against the daily limit.
   */
  private void download(RecordChange change, CurrentRecord current, RecordCache known) {
    change
        .values()
        .forEach(
            (code, value) -> {
              FieldValue stored = current.values().get(code);
              for (Attachment old :
                  stored == null ? List.<Attachment>of() : RowAndFileIds.files(stored).toList()) {
                boolean alike =
                    RowAndFileIds.files(value)
                        .anyMatch(
                            file ->
                                change.uploads().containsKey(file.fileKey())
                                    && file.name().equals(old.name())
                                    && file.size() == old.size());
                if (alike && !known.contentKeys().containsKey(old.fileKey())) {
                  content(old)
                      .ifPresent(
                          content ->
                              known
                                  .contentKeys()
                                  .put(old.fileKey(), new FileUpload(content).key()));
                }
              }
            });
  }

  private Optional<byte[]> content(Attachment file) {
    try {
      return destination.app().download(file.fileKey(), (int) file.size());
    } catch (KintoneException e) {
      if (e.kind() != FailureKind.RECORD) {
        throw e;
      }
      return Optional.empty();
    }
  }
}
