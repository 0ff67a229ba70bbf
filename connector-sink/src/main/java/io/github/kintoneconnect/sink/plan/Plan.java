package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.write.Deletion;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.Target;
import io.github.kintoneconnect.client.write.Write;
import io.github.kintoneconnect.sink.coerce.Layout;
import io.github.kintoneconnect.sink.compare.Comparison;
import io.github.kintoneconnect.sink.config.WriteMode;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** One bulkRequest, and the verdicts on a run of events that hold if it commits. */
public final class Plan {
  private final Layout layout;
  private final WriteMode mode;
  private final Comparison comparison;
  private final List<Verdict> verdicts;
  private final List<List<Entry>> requests;
  private final Map<String, Current> before = new HashMap<>();
  private final Map<String, Current> after;
  private final boolean strictOrder;

  Plan(
      Layout layout,
      WriteMode mode,
      Known known,
      List<Verdict> verdicts,
      List<List<Entry>> requests,
      Map<String, Current> after,
      boolean strictOrder) {
    this.layout = layout;
    this.mode = mode;
    this.comparison = new Comparison(layout, known.contentKeys());
    this.verdicts = verdicts;
    this.requests = requests;
    this.after = after;
    this.strictOrder = strictOrder;
    after.keySet().forEach(key -> before.put(key, known.of(key)));
  }

  public List<Verdict> verdicts() {
    return verdicts;
  }

  public boolean rejectsAny() {
    return verdicts.stream().anyMatch(verdict -> verdict.action() == Verdict.Action.REJECT);
  }

  /** How many records the requests hold. */
  public int records() {
    return requests.stream().mapToInt(List::size).sum();
  }

  public int requestCount() {
    return requests.size();
  }

  /** The requests, each value passed through {@code finish}, which is where files get uploaded. */
  public List<Write> writes(UnaryOperator<FieldValue> finish) {
    return requests.stream().map(entries -> write(entries, finish)).toList();
  }

  /**
   * Whether the app shows that this plan was committed: its records are as it would leave them, and
   * not all as it found them.
   */
  boolean showsIn(Known known) {
    boolean moved = false;
    for (Map.Entry<String, Current> record : after.entrySet()) {
      Current was = Objects.requireNonNull(before.get(record.getKey()));
      Current now = known.of(record.getKey());
      if (was.presence() == Current.Presence.UNKNOWN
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

  List<List<Entry>> requests() {
    return requests;
  }

  /** By key, the records that it changes, as it leaves them. */
  Map<String, Current> after() {
    return after;
  }

  boolean inStrictOrder() {
    return strictOrder;
  }

  private Write write(List<Entry> entries, UnaryOperator<FieldValue> finish) {
    Entry.Method method = entries.get(0).method();
    if (method == Entry.Method.DELETE) {
      return new Write.Delete(
          entries.stream().map(entry -> new Deletion(entry.base.id(), entry.revision)).toList());
    } else if (mode == WriteMode.INSERT || method == Entry.Method.INSERT) {
      return new Write.Insert(entries.stream().map(entry -> values(entry, finish)).toList());
    }
    boolean byReadId = method == Entry.Method.UPDATE_BY_ID;
    return new Write.Update(
        entries.stream()
            .map(
                entry ->
                    new RecordUpdate(
                        byReadId || layout.byId()
                            ? new Target.Id(byReadId ? entry.base.id() : Long.parseLong(entry.key))
                            : new Target.Key(layout.key(), entry.key),
                        values(entry, finish),
                        entry.revision))
            .toList(),
        mode == WriteMode.UPSERT && method == Entry.Method.PLAIN);
  }

  private Map<String, FieldValue> values(Entry entry, UnaryOperator<FieldValue> finish) {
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
