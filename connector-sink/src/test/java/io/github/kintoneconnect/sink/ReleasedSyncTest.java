package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.common.sync.SyncOrigin;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.header.ConnectHeaders;
import org.junit.jupiter.api.Test;

/** Apps hold the stamps of earlier releases, topics their headers, and dashboards their metrics. */
class ReleasedSyncTest extends SinkTestBase {
  private static final Path RELEASE = Path.of("../testing/compatibility/0.1.0");

  private final JsonNode released =
      new ObjectMapper().readTree(RELEASE.resolve("sync.json").toFile());

  ReleasedSyncTest() throws IOException {}

  private String text(String name) {
    return released.required(name).asText();
  }

  @Test
  void stampsAndHeadersSayTheSame() {
    assertThat(SyncNote.read(text("stamp"), text("key"))).isEqualTo(new SyncNote(41, 7, 1, true));
    assertThat(SyncNote.read(text("stamp"), "another key")).isEqualTo(SyncNote.NONE);
    assertThat(SyncOrigin.read(text("edit")))
        .contains(new SyncOrigin(41, 8, new SyncNote(1, 1, 5, false)));
    assertThat(SyncNote.read(text("stamp_lacking_files"), text("key")))
        .isEqualTo(new SyncNote(41, 7, 1, true, true));
    assertThat(SyncOrigin.read(text("edit_lacking_files")))
        .contains(new SyncOrigin(41, 8, new SyncNote(1, 1, 5, false, true)));
    assertThat(SyncOrigin.read(text("deletion"))).contains(SyncOrigin.ofDeletion(41, 1));
  }

  @Test
  void aSyncGoesOnFromAStampedRecordAndTheHeadersInItsTopic() {
    SimulatedApp app = app(Field.text("note"), Field.text("sync"));
    app.insert(Map.of("key", text("key"), "note", "first", "sync", text("stamp")));
    FakeWorker sink =
        sink(
            app,
            "sync.field",
            "sync",
            "sync.conflict.winner",
            "this_app",
            "delete.enabled",
            "true");

    for (String header : List.of("replay", "echo")) {
      send(sink, header, Map.of("key", text("key"), "note", header));
      assertThat(app.record(1).revision()).as(header).isOne();
    }
    send(sink, "edit", Map.of("key", text("key"), "note", "second"));
    assertThat(app.record(1).text("note")).isEqualTo("second");
    send(sink, "deletion", null);
    assertThat(app.size()).isZero();
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void theMetricsKeepTheirNames() throws IOException {
    FakeWorker sink = sink(app()).send("{'key':'K'}").drain();

    assertThat(Files.readAllLines(RELEASE.resolve("sink-metrics.txt")))
        .isNotEmpty()
        .allSatisfy(name -> assertThat(sink.metric(name)).isNotNegative());
  }

  private void send(FakeWorker sink, String header, Object value) {
    sink.append(
            FakeWorker.TOPIC,
            null,
            text("key"),
            null,
            value,
            new ConnectHeaders().addString("kintone.sync", text(header)))
        .drain();
  }
}
