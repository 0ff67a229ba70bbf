package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.story;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.HeldDeletions;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.offset.StoredOffset;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.EmittedRevisions;
import io.github.kintoneconnect.source.scan.NewRecordWatermark;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import io.github.kintoneconnect.source.scan.RecordVersion;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.ObjectName;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Each test plays the history in which a release wrote an offset, then loads that offset, checks
 * all that it says, and resumes a task from it.
 */
class ReleasedOffsetsTest {
  private static final Path RELEASE = Path.of("../testing/compatibility/0.1.0");
  private static final ObjectMapper JSON = new ObjectMapper();

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  /** Puts the released offset in the place of the one that this message has today. */
  private StoredOffset swap(SourceRecord message, String name) throws IOException {
    String folder = System.getProperty("offsets.record");
    if (folder != null) {
      Map<String, Object> entry =
          new LinkedHashMap<>(Map.of("partition", message.sourcePartition()));
      entry.put("offset", message.sourceOffset());
      Files.writeString(
          Files.createDirectories(Path.of(folder)).resolve(name + ".json"),
          JSON.writerWithDefaultPrettyPrinter().writeValueAsString(entry) + "\n");
    }
    return install(name);
  }

  private StoredOffset install(String name) throws IOException {
    Map<String, Map<String, Object>> entry =
        JSON.readValue(
            RELEASE.resolve("offsets/" + name + ".json").toFile(), new TypeReference<>() {});
    long app = OffsetFormat.app(entry.get("partition"));
    pipeline.stop();
    pipeline.offsets.set(app, entry.get("offset"));
    return OffsetFormat.read(app, entry.get("offset"));
  }

  private static ReadPosition position(StoredOffset offset) {
    return ((StartingPoint.Stored) offset.startingPoint()).position();
  }

  private static Instant at(String time) {
    return Instant.parse("2026-04-01T" + time + "Z");
  }

  private static EmittedIds inventory(LongStream live, Long... missing) {
    return new EmittedIds(IdSet.of(live.boxed().toList()), IdSet.of(List.of(missing)), true);
  }

  @Test
  void aSnapshotGoesOnAfterItsLastMessage() throws IOException {
    pipeline.app(1_200);
    StoredOffset offset = swap(pipeline.start().drain().get(699), "mid-snapshot");

    assertThat(position(offset))
        .isEqualTo(
            new ReadPosition(
                Instant.EPOCH,
                NewRecordWatermark.upTo(0),
                new RecordScan(true, at("00:18:10"), 700, null),
                EmittedRevisions.EMPTY,
                inventory(LongStream.rangeClosed(1, 700)),
                "01ba4719c80b6fe9",
                Instant.EPOCH));
    assertThat(offset.usage()).contains(new RequestBudget.Usage(LocalDate.of(2026, 4, 1), 4));
    assertThat(story(pipeline.start().run(ROUND)))
        .isEqualTo(
            IntStream.rangeClosed(701, 1_200).mapToObj(id -> "snapshot " + id + "@1").toList());
  }

  @Test
  void tailingWithAFilterRepeatsNoRevisionAndReadsNothingAgain() throws IOException {
    SimulatedApp app = pipeline.app(5);
    pipeline
        .set("kintone.query", "qty > 0 and title not in (\"除外\")")
        .set("kintone.fields", "title,qty")
        .start()
        .drain();
    app.insert(Map.of("qty", 6));
    pipeline.run(POLL);
    app.update(2, Map.of());
    app.update(2, Map.of());
    StoredOffset offset = swap(pipeline.run(POLL).get(0), "tailing");

    assertThat(position(offset))
        .isEqualTo(
            new ReadPosition(
                at("00:19:00"),
                new NewRecordWatermark(
                    0,
                    List.of(
                        new NewRecordWatermark.Sighting(5, at("00:20:11")),
                        new NewRecordWatermark.Sighting(6, at("00:20:41")))),
                null,
                new EmittedRevisions(
                    List.of(
                        new RecordVersion(2, 3, at("00:20:00")),
                        new RecordVersion(6, 1, at("00:20:00")))),
                inventory(LongStream.rangeClosed(1, 6)),
                "93709770c80ee379",
                at("00:20:10")));
    app.update(6, Map.of());
    assertThat(story(pipeline.start().run(ROUND))).containsExactly("change 6@2");
  }

  @Test
  void deletionsThatWereUnderWayOrCameLaterAreEmitted() throws IOException {
    SimulatedApp app = pipeline.app(8);
    app.skipIds(70_000);
    app.insertBackdated(Pipeline.START, Map.of());
    pipeline.start().drain();
    app.delete(3, 4, 5);
    StoredOffset offset = swap(pipeline.run(ROUND).get(0), "deletes");

    assertThat(position(offset))
        .isEqualTo(
            new ReadPosition(
                at("00:23:00"),
                NewRecordWatermark.upTo(70_009),
                null,
                EmittedRevisions.EMPTY,
                inventory(LongStream.of(1, 2, 6, 7, 8, 70_009), 4L, 5L),
                "01ba4719c80b6fe9",
                at("00:20:10")));
    app.delete(70_009);
    assertThat(story(pipeline.start().run(ROUND)))
        .containsExactly("delete 4", "delete 5", "delete 70009");
  }

  @Test
  void heldDeletionsStayHeldAndASpentConfirmationSpent() throws IOException {
    SimulatedApp app = pipeline.app(30);
    long[] hidden = LongStream.rangeClosed(1, 20).toArray();
    pipeline.start().drain();
    app.hide(hidden);
    pipeline.set("kintone.app.1.deletes.confirm", 20).start().run(ROUND);
    app.unhide(hidden);
    pipeline.run(ROUND);
    app.hide(hidden);
    pipeline.run(ROUND);
    app.seed(100, index -> Map.of());
    StoredOffset offset = swap(pipeline.run(ROUND).get(99), "held-deletions");

    assertThat(position(offset).emittedIds())
        .isEqualTo(
            new EmittedIds(
                IdSet.of(LongStream.rangeClosed(21, 130).boxed().toList()),
                IdSet.of(LongStream.of(hidden).boxed().toList()),
                true,
                new HeldDeletions(30, 20)));
    assertThat(pipeline.start().run(ROUND)).isEmpty();
    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(20);
  }

  @Test
  void deletedRecordsKeepTheirBusinessKeysAndPartnersAndMessagesTheirHeaders() throws IOException {
    SimulatedApp app =
        pipeline.app(
            AppSpec.named("Orders")
                .fields(Field.text("受注番号").unique(), Field.text("同期"), Field.number("qty")));
    app.insert(Map.of("受注番号", "受注-001", "同期", new SyncNote(41, 7, 1, true).text("受注-001")));
    app.insert(Map.of("受注番号", "受注-002"));
    app.insert(Map.of("受注番号", "🍣", "同期", new SyncNote(9, 1, 1, true).text("🍣")));
    pipeline.set("key.field", "受注番号").set("sync.field", "同期");
    StoredOffset offset = swap(pipeline.start().drain().get(2), "business-keys");

    assertThat(position(offset))
        .isEqualTo(
            new ReadPosition(
                at("00:08:00"),
                new NewRecordWatermark(
                    0, List.of(new NewRecordWatermark.Sighting(3, at("00:10:11")))),
                null,
                new EmittedRevisions(
                    LongStream.of(1, 2, 3)
                        .mapToObj(id -> new RecordVersion(id, 1, at("00:10:00")))
                        .toList()),
                inventory(LongStream.of(1, 2, 3)),
                "47c5aab9ac1aaa12",
                at("00:10:10")));
    assertThat(offset.keys().field()).isEqualTo("受注番号");
    assertThat(offset.keys().owners())
        .containsExactly(
            new KeyOwner(1, "受注-001", 41), new KeyOwner(2, "受注-002", 0), new KeyOwner(3, "🍣", 9));
    app.delete(1);
    app.update(2, Map.of("受注番号", "受注-003"));
    app.setRaw(2, "qty", "#ERROR!");
    assertThat(pipeline.start().run(ROUND))
        .flatMap(ReleasedOffsetsTest::headers)
        .containsAll(Files.readAllLines(RELEASE.resolve("headers.txt")))
        .noneMatch(header -> header.startsWith("🍣"));

    assertThat(pipeline.offsets.of(app.id())).containsEntry("version", 2);
    app.delete(2, 3);
    assertThat(pipeline.start().run(ROUND))
        .extracting(message -> ((Struct) message.key()).get("受注番号"))
        .containsExactly("受注-003", "🍣");
  }

  @Test
  void aHandWrittenOffsetStartsFromItsTime() throws IOException {
    SimulatedApp app = pipeline.app(3);
    app.update(2, Map.of());

    assertThat(install("hand-written").startingPoint())
        .isEqualTo(new StartingPoint.Since(at("00:15:00")));
    assertThat(story(pipeline.start().run(ROUND))).containsExactly("change 2@2");
  }

  @Test
  void theMetricsKeepTheirNames() throws IOException, JMException {
    pipeline.app(1);
    pipeline.start().drain();

    ObjectName name =
        new ObjectName("kafka.connect.kintone:type=source-metrics,connector=test,task=0,app=1");
    assertThat(ManagementFactory.getPlatformMBeanServer().getMBeanInfo(name).getAttributes())
        .extracting(MBeanAttributeInfo::getName)
        .containsAll(Files.readAllLines(RELEASE.resolve("source-metrics.txt")));
  }

  private static List<String> headers(SourceRecord message) {
    String subject =
        ((Struct) message.key()).get("受注番号")
            + (message.value() == null ? " tombstone " : " record ");
    List<String> lines = new ArrayList<>();
    message.headers().forEach(header -> lines.add(subject + header.key() + ": " + header.value()));
    return lines;
  }
}
