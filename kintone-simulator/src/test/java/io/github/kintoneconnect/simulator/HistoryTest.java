package io.github.kintoneconnect.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HistoryTest extends SimulatorFixture {
  private static final Duration LATE = Duration.ofSeconds(100);

  @Test
  void aLateCommitKeepsItsEarlyIdAndStamp() {
    app.committingAfter(LATE).insert(Map.of("key", "late"));
    app.insert(Map.of());
    assertThat(api.query(app, "").ids()).containsExactly(2L);
    assertThat(add("{'key':{'value':'late'}}").outcome()).isEqualTo("400 CB_VA01");

    kintone.clock().advance(LATE);
    assertThat(api.query(app, "Updated_datetime = \"2025-04-02T09:00:00Z\"").ids())
        .containsExactly(2L, 1L);
  }

  @Test
  void readersSeeTheOldKeyUntilALateEditCommits() {
    app.insert(Map.of("key", "old"));
    app.committingAfter(LATE).update(1, Map.of("key", "new"));
    app.committingAfter(LATE.multipliedBy(2)).delete(1);
    assertThat(app.find("key", "old")).isPresent();
    assertThat(app.find("key", "new")).isEmpty();
    kintone.clock().advance(LATE);
    assertThat(app.record(1).text("key")).isEqualTo("new");
    kintone.clock().advance(LATE);
    assertThat(app.size()).isZero();
  }

  @Test
  void aLaterWriteCommitsTheEarlierOneSoRevisionsNeverFall() {
    app.insert(Map.of());
    app.committingAfter(LATE).update(1, Map.of("title", "first"));
    app.update(1, Map.of("qty", 1));
    kintone.clock().advance(LATE);
    assertThat(app.record(1).revision()).isEqualTo(3);
    assertThat(app.record(1).values()).containsEntry("title", "first").containsEntry("qty", "1");
  }

  @Test
  void anActionRaisesTheRevisionByTwoAndSilentChangesNotAtAll() {
    app.form().statuses("open", "done");
    app.insert(Map.of());
    assertThat(app.changeStatus(1, "done", "sales-02")).isEqualTo(3);
    kintone.clock().advance(Duration.ofHours(1));
    app.updateSilently(1, Map.of("title", "quiet"));
    app.setRaw(1, "qty", "1.234567");
    app.setRaw(1, "total", null);

    var answer = api.get("record.json?app=1&id=1");
    assertThat(
            Stream.of("$revision", "Updated_datetime", "Status", "title", "qty")
                .map(code -> answer.at("/record/" + code + "/value")))
        .containsExactly("3", "2025-04-02T09:00:00Z", "done", "quiet", "1.234567");
    assertThat(answer.json().at("/record/total")).isEqualTo(RawApiClient.json("{'type':'CALC'}"));
  }

  /** Page summaries and indexes are shortcuts, which must never change an answer. */
  @Test
  void sweepsAndCountsAgreeWithAPlainModel() {
    long seed = 20250402;
    var random = new Random(seed);
    app.seed(2000, i -> Map.of("key", "k" + i));
    SortedMap<Long, Instant> model = new TreeMap<>();
    app.ids().forEach(id -> model.put(id, START.minusSeconds(30)));
    for (int step = 0; step < 300; step++) {
      kintone.clock().advance(Duration.ofSeconds(random.nextInt(40)));
      Instant minute = kintone.clock().instant().truncatedTo(ChronoUnit.MINUTES);
      long id = List.copyOf(model.keySet()).get(random.nextInt(model.size()));
      switch (random.nextInt(4)) {
        case 0 -> {
          app.delete(id);
          model.remove(id);
        }
        case 1 -> {
          app.hide(id);
          model.remove(id);
        }
        case 2 -> {
          app.update(id, Map.of());
          model.put(id, minute);
        }
        default -> {
          app.skipIds(random.nextInt(50));
          model.put(app.insert(Map.of()), minute);
        }
      }
      Instant since = minute.minusSeconds(60L * random.nextInt(5));
      long known = random.nextInt(4000);
      long after = random.nextInt(2500);
      List<Long> expected =
          model.tailMap(after + 1).entrySet().stream()
              .filter(e -> !e.getValue().isBefore(since) || e.getKey() > known)
              .map(Map.Entry::getKey)
              .toList();

      var answer =
          api.query(
              app,
              "(Updated_datetime >= \"%s\" or $id > %d) and $id > %d order by $id asc limit 5"
                  .formatted(since, known, after));

      assertThat(answer.ids())
          .as("seed %d, step %d", seed, step)
          .isEqualTo(expected.stream().limit(5).toList());
      assertThat(answer.at("/totalCount"))
          .as("seed %d, step %d", seed, step)
          .isEqualTo(Integer.toString(expected.size()));
    }
  }
}
