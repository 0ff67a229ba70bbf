package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.write.RecordDeletion;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.sink.compare.FieldComparison;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** One bulkRequest, and the verdicts on a run of events that hold if it commits. */
public final class WritePlan {
  private final WritableForm layout;
  private final WriteMode mode;
  private final FieldComparison comparison;
  private final List<EventOutcome> verdicts;
  private final List<List<RecordWrite>> requests;
  private final Map<String, CurrentRecord> before = new HashMap<>();
  private final Map<String, CurrentRecord> after;
  private final boolean strictOrder;

  WritePlan(
      WritableForm layout,
      WriteMode mode,
      RecordCache known,
      List<EventOutcome> verdicts,
      List<List<RecordWrite>> requests,
      Map<String, CurrentRecord> after,
      boolean strictOrder) {
    this.layout = layout;
    this.mode = mode;
    this.comparison = new FieldComparison(layout, known.contentKeys());
    this.verdicts = verdicts;
    this.requests = requests;
    this.after = after;
    this.strictOrder = strictOrder;
    after.keySet().forEach(key -> before.put(key, known.of(key)));
  }

  public List<EventOutcome> verdicts() {
    return verdicts;
  }

  public boolean rejectsAny() {
    return verdicts.stream().anyMatch(verdict -> verdict.action() == EventOutcome.Action.REJECT);
  }

  /** How many records the requests hold. */
  public int records() {
    return requests.stream().mapToInt(List::size).sum();
  }

  public int requestCount() {
    return requests.size();
  }

  /** The requests, each value passed through {@code finish}, which is where files get uploaded. */
  public List<WriteRequest> writes(UnaryOperator<FieldValue> finish) {
    return requests.stream().map(entries -> write(entries, finish)).toList();
  }

  /**
   * Whether the app shows that this plan was committed: its records are as it would leave them, and
   * not all as it found them.
   */
  boolean showsIn(RecordCache known) {
    boolean moved = false;
    for (Map.Entry<String, CurrentRecord> record : after.entrySet()) {
      CurrentRecord was = Objects.requireNonNull(before.get(record.getKey()));
      CurrentRecord now = known.of(record.getKey());
      if (was.presence() == CurrentRecord.Presence.UNKNOWN
          || now.presence() != record.getValue().presence()) {
        return false;
      }
      moved |= now.id() != was.id() || now.revision() != was.revision();
    }
    return moved
        && requests.stream()
            .flatMap(List::stream)
            .allMatch(
                entry ->
                    entry.values.keySet().stream()
                        .allMatch(
                            code -> {
                              FieldValue expected =
                                  Objects.requireNonNull(after.get(entry.key)).values().get(code);
                              FieldValue stored = known.of(entry.key).values().get(code);
                              return expected == null
                                  || stored == null
                                  || comparison.same(code, expected, stored);
                            }));
  }

  List<List<RecordWrite>> requests() {
    return requests;
  }

  /** By key, the records that it changes, as it leaves them. */
  Map<String, CurrentRecord> after() {
    return after;
  }

  boolean inStrictOrder() {
    return strictOrder;
  }

  private WriteRequest write(List<RecordWrite> entries, UnaryOperator<FieldValue> finish) {
    RecordWrite.Method method = entries.get(0).method();
    if (method == RecordWrite.Method.DELETE) {
      return new WriteRequest.Delete(
          entries.stream()
              .map(entry -> new RecordDeletion(entry.base.id(), entry.revision))
              .toList());
    } else if (mode == WriteMode.INSERT || method == RecordWrite.Method.INSERT) {
      return new WriteRequest.Insert(entries.stream().map(entry -> values(entry, finish)).toList());
    }
    boolean byReadId = method == RecordWrite.Method.UPDATE_BY_ID;
    return new WriteRequest.Update(
        entries.stream()
            .map(
                entry ->
                    new RecordUpdate(
                        byReadId || layout.byId()
                            ? new UpdateTarget.Id(
                                byReadId ? entry.base.id() : Long.parseLong(entry.key))
                            : new UpdateTarget.Key(layout.key(), entry.key),
                        values(entry, finish),
                        entry.revision))
            .toList(),
        mode == WriteMode.UPSERT && method == RecordWrite.Method.PLAIN);
  }

  private Map<String, FieldValue> values(RecordWrite entry, UnaryOperator<FieldValue> finish) {
    Map<String, FieldValue> values = new LinkedHashMap<>();
    entry.values.forEach(
        (code, wanted) -> {
          FieldValue stored = entry.base.values().get(code);
          FieldValue sent = comparison.keeping(code, wanted, stored);
          if (!(sent instanceof FieldValue.Attachments && comparison.same(code, sent, stored))) {
            values.put(code, finish.apply(sent));
          }
        });
    return values;
  }
}
