package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class MillionRecordsTest {
  /** One more than fills the last page, so that the last message ends the snapshot. */
  private static final int RECORDS = 1_000_001;

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  @Test
  void aSnapshotFitsA256MbHeapAndOneDeletionIsFoundIn20Requests(@TempDir Path folder)
      throws Exception {
    SimulatedApp app = pipeline.app(0);
    Map<String, Object> values = Map.of("title", "サンプル商事 ".repeat(4), "qty", 1200);
    app.seed(RECORDS, index -> values);
    pipeline.kintone.clock().advance(Duration.ofMinutes(10));

    Path offset = folder.resolve("offset.json");
    Path log = folder.resolve("log.txt");
    Process snapshot =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeapSnapshot.class.getName(),
                pipeline.kintone.baseUrl(),
                "" + app.id(),
                app.token(),
                "" + RECORDS,
                offset.toString())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(snapshot.waitFor(5, TimeUnit.MINUTES)).isTrue();
    } finally {
      snapshot.destroyForcibly();
    }
    assertThat(snapshot.exitValue()).as(Files.readString(log)).isZero();
    System.out.println(
        "Snapshot: "
            + app.usage().countedRequests()
            + " requests; offset: "
            + Files.size(offset)
            + " bytes");
    assertThat(app.usage().countedRequests()).isLessThanOrEqualTo(RECORDS / 500 + 5);

    pipeline.offsets.set(
        app.id(),
        new ObjectMapper().readValue(offset.toFile(), new TypeReference<Map<String, Object>>() {}));
    pipeline.set("kintone.daily.request.budget", 0).start().drain();
    FaultRule searches =
        pipeline.kintone.faults().on(Pipeline::isCount).inject(Fault.before(call -> {}));
    for (long id : new long[] {1, 123_457, 500_000, 998_001, RECORDS}) {
      long before = searches.hits();
      app.delete(id);
      assertThat(Pipeline.story(pipeline.run(Duration.ofMinutes(5))))
          .containsExactly("delete " + id);
      System.out.println("Deletion of " + id + ": " + (searches.hits() - before) + " requests");
      assertThat(searches.hits() - before).isBetween(1L, 20L);
    }
  }
}
