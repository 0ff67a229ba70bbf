package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.write.RecordDeletion;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.sink.compare.FieldComparison;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One bulkRequest, and the outcomes on a run of events that hold if it commits. */
public final class WritePlan {
  private final WritableForm form;
  private final WriteMode mode;
  private final FieldComparison comparison;
  private final List<EventOutcome> outcomes;
  private final List<List<RecordWrite>> requests;
  private final Map<String, CurrentRecord> before = new HashMap<>();
  private final Map<String, CurrentRecord> after;
  private final boolean strictOrder;
  private final @Nullable RecordChange firstLeftOut;

  WritePlan(
      WritableForm form,
      WriteMode mode,
      RecordCache cache,
      List<EventOutcome> outcomes,
      List<List<RecordWrite>> requests,
      Map<String, CurrentRecord> after,
      boolean strictOrder,
      @Nullable RecordChange firstLeftOut) {
    this.form = form;
    this.mode = mode;
    this.comparison = new FieldComparison(form, cache.contentKeys());
    this.outcomes = outcomes;
    this.requests = requests;
    this.after = after;
    this.strictOrder = strictOrder;
    this.firstLeftOut = firstLeftOut;
    after.keySet().forEach(key -> before.put(key, cache.of(key)));
  }

  public List<EventOutcome> outcomes() {
    return outcomes;
  }

  public boolean rejectsAny() {
    return outcomes.stream().anyMatch(outcome -> outcome.action() == EventOutcome.Action.REJECT);
  }

  /** How many records the requests hold. */
  public int records() {
    return requests.stream().mapToInt(List::size).sum();
  }

  public int requestCount() {
    return requests.size();
  }

  /** The plan's write, if it has just one and no events are merged into that. */
  public Optional<SingleWrite> singleWrite() {
    if (records() != 1 || requests.get(0).get(0).events.size() != 1) {
      return Optional.empty();
    }
    RecordWrite entry = requests.get(0).get(0);
    RecordChange change = outcomes.get(entry.events.get(0)).change();
    return Optional.of(
        new SingleWrite(change, entry.base, targetOf(entry), isInsert(entry), isUpsert(entry)));
  }

  /** The first and the last offset of each partition's events. */
  public String offsetRanges() {
    return outcomes.stream()
        .map(outcome -> outcome.change().event())
        .collect(Collectors.groupingBy(SinkEvent::partition))
        .values()
        .stream()
        .map(events -> events.get(0).position() + " to " + events.get(events.size() - 1).offset())
        .collect(Collectors.joining(", "));
  }

  /** Sentences for the log on what is sent, merged and left for later. They hold no value. */
  public List<String> describe() {
    List<String> sentences = new ArrayList<>();
    sentences.add(
        "planned "
            + outcomes.size()
            + " events as "
            + records()
            + " records in "
            + requestCount()
            + " requests.");
    requests.stream()
        .flatMap(List::stream)
        .filter(entry -> entry.events.size() > 1)
        .map(
            entry ->
                entry.events.stream()
                    .map(place -> outcomes.get(place).change().event().position())
                    .toList())
        .forEach(
            positions ->
                sentences.add(
                    "the events at "
                        + positions
                        + " have one key, and are merged into one write."));
    if (firstLeftOut != null) {
      sentences.add(
          "the event at "
              + firstLeftOut.event().position()
              + " waits for the next call, because "
              + (after.containsKey(firstLeftOut.key())
                  ? "this call writes its record."
                  : "it cannot go in this one."));
    }
    return sentences;
  }

  /** The requests, each value passed through {@code finish}, which is where files get uploaded. */
  public List<WriteRequest> writes(UnaryOperator<FieldValue> finish) {
    return requests.stream().map(entries -> write(entries, finish)).toList();
  }

  /**
   * Whether the app shows that this plan was committed: its records are as it would leave them, and
   * not all as it found them.
   */
  boolean isVisibleIn(RecordCache cache) {
    boolean moved = false;
    for (Map.Entry<String, CurrentRecord> record : after.entrySet()) {
      CurrentRecord was = Objects.requireNonNull(before.get(record.getKey()));
      CurrentRecord now = cache.of(record.getKey());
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
                              FieldValue stored = cache.of(entry.key).values().get(code);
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
    RecordWrite first = entries.get(0);
    if (first.deletion) {
      return new WriteRequest.Delete(
          entries.stream()
              .map(entry -> new RecordDeletion(entry.base.id(), entry.revision))
              .toList());
    } else if (isInsert(first)) {
      return new WriteRequest.Insert(entries.stream().map(entry -> values(entry, finish)).toList());
    }
    return new WriteRequest.Update(
        entries.stream()
            .map(entry -> new RecordUpdate(targetOf(entry), values(entry, finish), entry.revision))
            .toList(),
        isUpsert(first));
  }

  private boolean isInsert(RecordWrite entry) {
    return mode == WriteMode.INSERT || entry.method() == RecordWrite.Method.INSERT;
  }

  private boolean isUpsert(RecordWrite entry) {
    return mode == WriteMode.UPSERT && entry.method() == RecordWrite.Method.PLAIN;
  }

  private UpdateTarget targetOf(RecordWrite entry) {
    return switch (entry.method()) {
      case UPDATE_BY_ID, DELETE -> new UpdateTarget.Id(entry.base.id());
      case PLAIN, INSERT, UPDATE_BY_KEY ->
          form.byId()
              ? new UpdateTarget.Id(Long.parseLong(entry.key))
              : new UpdateTarget.Key(form.key(), entry.key);
    };
  }

  private Map<String, FieldValue> values(RecordWrite entry, UnaryOperator<FieldValue> finish) {
    Map<String, FieldValue> values = new LinkedHashMap<>();
    entry.values.forEach(
        (code, wanted) -> {
          FieldValue stored = entry.base.values().get(code);
          FieldValue sent = entry.hasRowIds ? wanted : comparison.valueToSend(code, wanted, stored);
          if (!(sent instanceof FieldValue.Attachments && comparison.same(code, sent, stored))) {
            values.put(code, finish.apply(sent));
          }
        });
    // The map stays in memory for the whole call, and is nearly always the event's own.
    return values.equals(entry.values) ? entry.values : values;
  }
}
