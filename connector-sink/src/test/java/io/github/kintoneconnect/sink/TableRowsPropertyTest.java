package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random row events, with faults, restarts and a person's edits, against a plain model of the
 * tables.
 */
class TableRowsPropertyTest extends RowTestBase {
  private static final int RECORDS = 4;
  private static final Attachment SCAN = Attachment.text("scan.txt", "内容");

  private record Message(String topic, Map<String, Object> key, Map<String, Object> value) {}

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("rows.seeds", 12));
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void rowsByColumnEndAsIfEachGoodEventHadBeenAppliedAloneAndAPersonsRowsAreUntouched(int seed) {
    Random random = new Random(seed);
    FakeWorker sink = randomSink(random, "line");
    Map<String, Map<String, String>> model = new TreeMap<>();
    Map<String, List<Object>> personsRows = new ConcurrentHashMap<>();
    Set<Long> bad = new TreeSet<>();
    Random person = new Random(seed);
    kintone
        .faults()
        .on(ApiCall::isWrite)
        .withProbability(0.2, seed)
        .inject(
            Fault.before(
                call ->
                    app.find("key", "K" + person.nextInt(RECORDS))
                        .ifPresent(
                            record ->
                                personsRows
                                    .computeIfAbsent(
                                        record.text("key"), unused -> new ArrayList<>())
                                    .add(
                                        app.table(record.id(), "items")
                                            .add(
                                                Map.of(
                                                    "item", "person", "scan", List.of(SCAN)))))));
    for (long offset = 0; offset < 80; offset++) {
      String key = "K" + random.nextInt(RECORDS);
      String line = Integer.toString(random.nextInt(5));
      Map<String, String> table = model.computeIfAbsent(key, unused -> new LinkedHashMap<>());
      Map<String, Object> event = new HashMap<>(Map.of("key", key, "line", line));
      int kind = random.nextInt(10);
      if (kind < 2) {
        sink.tombstone(event);
        table.remove(line);
      } else if (kind == 2) {
        event.putAll(
            Map.of("item", "bad", random.nextBoolean() ? "qty" : "owner", "nobody" + offset));
        sink.send(event);
        bad.add(offset);
      } else {
        event.putAll(Map.of("item", "v" + offset, "customer", "C-1"));
        sink.send(event);
        table.put(line, "v" + offset);
      }
      disturb(random, sink, offset == 20);
    }
    sink.drain();

    model.forEach(
        (key, table) -> {
          Map<Boolean, List<Map<String, Object>>> rows =
              record(app, key).rows("items").stream()
                  .collect(Collectors.partitioningBy(row -> row.get("item").equals("person")));
          assertThat(rows.get(false))
              .map(row -> row.get("item"))
              .containsExactlyInAnyOrderElementsOf(table.values());
          assertThat(rows.get(true))
              .map(row -> row.get("$id"))
              .isEqualTo(personsRows.getOrDefault(key, List.of()));
          assertThat(rows.get(true)).allMatch(row -> row.get("scan").equals(List.of(SCAN)));
        });
    // A bad row that its batch also removes, or whose record is not there yet, may go unnoticed.
    assertThat(bad).containsAll(sink.rejected());
    assertThat(sink.letters).isNotEmpty();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void batchesOfRowsLeaveTheOrderAndOutcomesThatADryRunAndSingleEventsGive(int seed) {
    Random random = new Random(seed);
    order("K");
    Map<String, String> model = new LinkedHashMap<>();
    List<String> events = new ArrayList<>();
    List<String> actions = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      String line = Integer.toString(random.nextInt(6));
      String item = random.nextInt(4) == 0 ? null : "v" + random.nextInt(3);
      String before = item == null ? model.remove(line) : model.put(line, item);
      events.add(
          "{'key':'K','line':"
              + line
              + (item == null ? ",'_deleted':true}" : ",'item':'" + item + "'}"));
      actions.add(
          Objects.equals(before, item)
              ? "SKIP"
              : item == null ? "DELETE" : before == null ? "INSERT" : "UPDATE");
    }
    FakeWorker sink =
        rows("line", "batch.size", "" + (1 + random.nextInt(9)), "bulk.max.requests", "2");

    assertThat(dryRun(sink, events.toArray(String[]::new)))
        .map(outcome -> outcome.action().name())
        .isEqualTo(actions);
    sink.send(events.toArray()).drain();

    assertThat(column("K", "line")).containsExactlyElementsOf(model.keySet());
    assertThat(column("K", "item")).containsExactlyElementsOf(model.values());
    assertThat(sink.metric("skipped-total")).isEqualTo(Collections.frequency(actions, "SKIP"));
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void rowsByPositionEndEqualToTheirOriginInWhateverOrderPartitionsAreReadOrCompacted(int seed) {
    Random random = new Random(seed);
    boolean required = seed % 2 == 0;
    if (required) {
      app.form().change("item", Field::required);
    }
    FakeWorker sink = randomSink(random, "_row");
    Map<String, List<String>> origin = new TreeMap<>();
    List<Message> log = new ArrayList<>();
    for (int edit = 0; edit < 30; edit++) {
      String key = "K" + random.nextInt(RECORDS);
      int size = origin.getOrDefault(key, List.of()).size();
      List<String> items =
          random.ints(random.nextInt(5), 0, 100).mapToObj(item -> "v" + item).toList();
      origin.put(key, items);
      IntStream.concat(
              IntStream.rangeClosed(1, items.size()),
              IntStream.iterate(size, row -> row > items.size(), row -> row - 1))
          .forEach(
              row ->
                  log.add(
                      new Message(
                          "p" + Math.floorMod(key.hashCode() + row, 3),
                          Map.of("key", key, "_row", row),
                          row > items.size() ? null : Map.of("item", items.get(row - 1)))));
    }
    // A gap that only an event removed by compaction would close cannot be bridged without empty
    // rows.
    for (int i = log.size() - 2; i >= 0 && !required; i--) {
      Map<String, Object> key = log.get(i).key();
      if (random.nextBoolean()
          && log.stream().skip(i + 1L).anyMatch(later -> later.key().equals(key))) {
        log.remove(i);
      }
    }
    Map<String, Deque<Message>> partitions = new TreeMap<>();
    log.forEach(
        message ->
            partitions.computeIfAbsent(message.topic(), unused -> new ArrayDeque<>()).add(message));
    for (String topic : partitions.keySet()) {
      sink.settings.put("kintone.topic." + topic + ".table", "items");
      sink.settings.put("kintone.topic." + topic + ".table.key", "_row");
    }
    for (int step = 0; !partitions.isEmpty(); step++) {
      String topic = List.copyOf(partitions.keySet()).get(random.nextInt(partitions.size()));
      Message next = partitions.get(topic).remove();
      partitions.values().removeIf(Deque::isEmpty);
      sink.append(topic, null, next.key(), null, next.value());
      disturb(random, sink, step == 5);
    }
    sink.drain();

    origin.forEach(
        (key, items) ->
            assertThat(column(key, "item")).as(key + " " + sink.letters).isEqualTo(items));
    assertThat(sink.letters).isEmpty();
  }

  private FakeWorker randomSink(Random random, String rowKey) {
    kintone
        .faults()
        .on(ApiCall::isWrite)
        .withProbability(0.1, random.nextLong())
        .inject(Fault.loseResponse());
    kintone.faults().onAnyCall().withProbability(0.05, random.nextLong()).inject(Fault.html(503));
    return rows(
        rowKey,
        "reference.wait.ms",
        "3600000",
        "kintone.daily.request.budget",
        "0",
        "batch.size",
        "" + (3 + random.nextInt(98)),
        "skip.unchanged",
        "" + (random.nextInt(4) > 0));
  }

  /** Lets time pass, restarts the task or takes its partitions away. The records come late. */
  private void disturb(Random random, FakeWorker sink, boolean sendsRecords) {
    if (sendsRecords) {
      IntStream.range(0, RECORDS)
          .forEach(i -> sendTo(sink, ORDERS, "{'key':'K" + i + "','note':'n'}"));
    }
    int kind = random.nextInt(20);
    if (kind < 3) {
      sink.runFor(Duration.ofSeconds(2));
    } else if (kind < 5) {
      sink.step();
      sink.step();
      if (kind == 3) {
        sink.crash();
      } else {
        sink.loseAndRegainPartitions();
      }
    }
  }
}
