package io.github.kintoneconnect.sink.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.client.form.FieldConstraints;
import io.github.kintoneconnect.client.form.FieldDefault;
import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.event.EventDecoder;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;

/**
 * Plans of random histories, run on a map that stands for the app. There is no I/O and no clock.
 */
class WritePlannerPropertyTest {
  private static final int HISTORIES = Integer.getInteger("plan.histories", 500);
  private static final SinkConfig CONFIG =
      new SinkConfig(
          Map.of(
              "kintone.base.url",
              "https://example.cybozu.com",
              "kintone.api.token",
              "unused",
              "kintone.app",
              "1",
              "kintone.update.key",
              "key",
              "delete.enabled",
              "true"));
  private static final WritableForm FORM =
      new WritableForm(
          CONFIG.routes().all().get(0),
          new Form(
              1,
              List.of(
                  text("key", false, true),
                  text("name", true, false),
                  text("mail", false, true),
                  text("note", false, false))),
          NumberPrecision.DEFAULT);

  private static FormField text(String code, boolean required, boolean unique) {
    return new FormField(
        code,
        code,
        FormFieldType.SINGLE_LINE_TEXT,
        true,
        FieldWritability.WRITABLE,
        new FieldConstraints(required, unique, null, null, null, null, List.of(), ""),
        new FieldDefault(List.of(), false),
        null,
        null,
        List.of());
  }

  @Test
  void plansLeaveTheAppAsSingleEventsWouldAndKintoneRefusesNone() {
    int rejected = 0;
    int merged = 0;
    for (int seed = 0; seed < HISTORIES; seed++) {
      Random random = new Random(seed * 7919L);
      AppInMemory planned = new AppInMemory();
      AppInMemory oneByOne = new AppInMemory();
      for (RecordChange change : history(random, 10)) {
        planned.applyAlone(change);
        oneByOne.applyAlone(change);
      }
      List<RecordChange> history = history(random, 1 + random.nextInt(60));
      List<Boolean> accepted = history.stream().map(oneByOne::applyAlone).toList();
      int recordsPerRequest = List.of(1, 3, 100).get(random.nextInt(3));
      int maxRequests = List.of(1, 4, 20).get(random.nextInt(3));
      WritePlanSettings settings =
          new WritePlanSettings(
              WriteMode.UPSERT,
              random.nextBoolean(),
              false,
              recordsPerRequest,
              new ExpectedRevisionCondition(),
              new ReferenceWait(Duration.ZERO));
      EventBatch batch =
          new EventBatch(FORM, history, settings, new AdaptiveBatchSize(recordsPerRequest));
      List<EventOutcome> outcomes = new ArrayList<>();
      String about = "seed " + seed;

      while (!batch.pending().isEmpty()) {
        IntStream.range(0, AppInMemory.KEYS)
            .forEach(i -> batch.cache().records().put("K" + i, planned.read("K" + i)));
        WritePlan plan = batch.plan(1 + random.nextInt(batch.pending().size()), maxRequests);
        List<WriteRequest> requests = plan.writes(UnaryOperator.identity());
        assertThat(plan.outcomes()).as(about).isNotEmpty();
        assertThat(requests)
            .as(about)
            .hasSizeLessThanOrEqualTo(maxRequests)
            .allMatch(request -> request.size() <= recordsPerRequest);
        assertThat(requests).as(about).allMatch(planned::run);
        merged +=
            (int)
                plan.requests().stream()
                    .flatMap(List::stream)
                    .filter(entry -> entry.events.size() > 1)
                    .count();
        batch.committed(plan);
        outcomes.addAll(plan.outcomes());
      }

      assertThat(outcomes.stream().map(outcome -> outcome.action() != EventOutcome.Action.REJECT))
          .as(about)
          .isEqualTo(accepted);
      assertThat(planned.values).as(about).isEqualTo(oneByOne.values);
      rejected += Collections.frequency(accepted, false);
    }
    assertThat(List.of(rejected, merged))
        .as("rejections and merges in the histories")
        .allMatch(count -> count > HISTORIES / 2);
  }

  @Test
  void aPlanSaysWhichEventsItMergesAndWhichWaitWithoutTheirValues() {
    List<RecordChange> changes = new ArrayList<>();
    for (String key : List.of("secret-1", "secret-1", "secret-2")) {
      changes.add(change(key, Map.of("name", "secret at " + changes.size()), changes.size()));
    }
    WritePlanSettings settings =
        new WritePlanSettings(
            WriteMode.UPSERT,
            true,
            false,
            1,
            new ExpectedRevisionCondition(),
            new ReferenceWait(Duration.ZERO));

    assertThat(
            new EventBatch(FORM, changes, settings, new AdaptiveBatchSize(1)).plan(3, 1).describe())
        .containsExactly(
            "planned 2 events as 1 records in 1 requests.",
            "the events at [events-0 offset 0, events-0 offset 1] have one key, and are merged into one write.",
            "the event at events-0 offset 2 waits for the next call, because it cannot go in this one.");
  }

  private static RecordChange change(String key, Map<String, String> value, long offset) {
    SinkRecord message = new SinkRecord("events", 0, null, key, null, value, offset);
    return new EventConverter(FORM, CONFIG)
        .convert(new EventDecoder().decode(message, Instant.EPOCH));
  }

  private static List<RecordChange> history(Random random, int length) {

    List<RecordChange> changes = new ArrayList<>();
    int keys = 1 + random.nextInt(AppInMemory.KEYS);
    while (changes.size() < length) {
      Map<String, String> value = new HashMap<>();
      for (String code : List.of("name", "mail", "note")) {
        if (random.nextBoolean()) {
          value.put(code, List.of("", "a", "b", "c").get(random.nextInt(4)));
        }
      }
      String key = "K" + random.nextInt(keys);
      value.put("key", key);
      changes.add(change(key, random.nextInt(7) == 0 ? null : value, changes.size()));
    }
    return changes;
  }

  /** Kintone's rules for this form: a name is required, and no two records share a mail. */
  private static final class AppInMemory {
    static final int KEYS = 8;
    private static final FieldValue EMPTY = new FieldValue.Text("");

    final Map<String, Map<String, FieldValue>> values = new HashMap<>();
    private final Map<String, Long> ids = new HashMap<>();
    private long lastId;

    CurrentRecord read(String key) {
      return values.containsKey(key)
          ? CurrentRecord.of(new KintoneRecord(ids.get(key), 1, values.get(key)))
          : CurrentRecord.ABSENT;
    }

    boolean applyAlone(RecordChange change) {
      if (change.kind() == RecordChange.Kind.DELETE) {
        values.remove(change.key());
        ids.remove(change.key());
        return true;
      }
      return change.kind() == RecordChange.Kind.WRITE && upsert(change.key(), change.values());
    }

    /** Says whether Kintone would take the request. */
    boolean run(WriteRequest request) {
      if (request instanceof WriteRequest.Delete deletion) {
        return deletion.records().stream()
            .allMatch(
                record ->
                    ids.values().remove(record.id()) && values.keySet().retainAll(ids.keySet()));
      }
      Set<String> keys = new HashSet<>();
      return ((WriteRequest.Update) request)
          .records().stream()
              .allMatch(
                  record -> {
                    String key = ((UpdateTarget.Key) record.target()).value();
                    return keys.add(key) && upsert(key, record.values());
                  });
    }

    private boolean upsert(String key, Map<String, FieldValue> written) {
      Map<String, FieldValue> record =
          new HashMap<>(
              values.getOrDefault(key, Map.of("name", EMPTY, "mail", EMPTY, "note", EMPTY)));
      record.putAll(written);
      FieldValue mail = record.get("mail");
      if (record.get("name").isEmpty()
          || (!mail.isEmpty()
              && values.entrySet().stream()
                  .anyMatch(
                      other ->
                          !other.getKey().equals(key)
                              && other.getValue().get("mail").equals(mail)))) {
        return false;
      }
      values.put(key, record);
      ids.computeIfAbsent(key, unused -> ++lastId);
      return true;
    }
  }
}
