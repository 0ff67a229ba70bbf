package io.github.kintoneconnect.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AttachmentsTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private final SimulatedApp app =
      pipeline.app(
          AppSpec.named("Files")
              .fields(
                  Field.textArea("note"),
                  Field.file("files"),
                  Field.table("rows", Field.file("scans"))));
  private final FaultRule downloads =
      pipeline.kintone.faults().on(AttachmentsTest::isDownload).inject(Fault.before(call -> {}));

  private static boolean isDownload(ApiCall call) {
    return call.api().startsWith("file");
  }

  private static Attachment file(int bytes) {
    return Attachment.of("資料.bin", "application/octet-stream", new byte[bytes]);
  }

  private static List<Struct> files(SourceRecord message) {
    return Pipeline.value(message).getArray("files");
  }

  @Test
  void byDefaultNothingIsDownloaded() {
    app.insert(Map.of("files", List.of(file(1))));
    assertThat(files(pipeline.start().drain().get(0)).get(0).schema().field("content")).isNull();
    assertThat(downloads.hits()).isZero();
  }

  @Test
  void contentsArriveInTablesToo() {
    app.insert(
        Map.of(
            "files",
            List.of(Attachment.text("見積書.txt", "内容")),
            "rows",
            List.of(Map.of("scans", List.of(Attachment.text("a.txt", "abc"))))));
    SourceRecord message = pipeline.set("attachments.enabled", true).start().drain().get(0);
    assertThat(files(message).get(0).getBytes("content")).asString(UTF_8).isEqualTo("内容");
    assertThat(files(message).get(0).get("contentOmitted")).isNull();
    assertThat(
            Pipeline.value(message)
                .<Struct>getArray("rows")
                .get(0)
                .<Struct>getArray("scans")
                .get(0)
                .getBytes("content"))
        .asString(UTF_8)
        .isEqualTo("abc");
  }

  @Test
  void inJsonTextAContentIsBase64() {
    app.insert(Map.of("files", List.of(Attachment.text("a.txt", "abc"))));
    SourceRecord message =
        pipeline
            .set("attachments.enabled", true)
            .set("nested.handling.mode", "json")
            .start()
            .drain()
            .get(0);
    assertThat(Pipeline.value(message).getString("files"))
        .endsWith("\"size\":3,\"content\":\"YWJj\",\"contentOmitted\":null}]");
  }

  @Test
  void filesBeyondALimitKeepTheirMetadataAndAreNotDownloaded() {
    app.insert(Map.of("files", List.of(file(524_289), file(524_288), file(200_000), file(10))));
    app.insert(Map.of("note", "あ".repeat(60_000), "files", List.of(file(500_000))));
    List<SourceRecord> messages = pipeline.set("attachments.enabled", true).start().drain();
    assertThat(files(messages.get(0)))
        .extracting(file -> file.get("contentOmitted"))
        .containsExactly("too_large", null, "message_full", null);
    assertThat(files(messages.get(0)))
        .extracting(file -> file.get("size"))
        .containsExactly(524_289L, 524_288L, 200_000L, 10L);
    assertThat(files(messages.get(1)).get(0).get("contentOmitted"))
        .as("the record's text counts")
        .isEqualTo("message_full");
    assertThat(downloads.hits()).isEqualTo(2);
    assertThat(pipeline.metric(app, "attachments-omitted-total")).isEqualTo(3);
  }

  @Test
  void aFileThatHasGoneIsFlaggedAndAnOutageIsWaitedOut() {
    app.seed(3, index -> Map.of("files", List.of(file(5))));
    downloads.clear();

    pipeline
        .kintone
        .faults()
        .on(AttachmentsTest::isDownload)
        .once()
        .inject(Fault.error(404, "GAIA_BL01"));
    FaultRule outage =
        pipeline
            .kintone
            .faults()
            .on(AttachmentsTest::isDownload)
            .skipping(1)
            .times(3)
            .inject(Fault.html(503));
    List<SourceRecord> messages =
        pipeline.set("attachments.enabled", true).start().run(Pipeline.POLL);
    assertThat(messages)
        .extracting(message -> files(message).get(0).get("contentOmitted"))
        .containsExactly("unavailable", null, null);
    assertThat(outage.hits()).isEqualTo(3);
  }

  @Test
  void aPageOfLargeFilesIsDeliveredInSmallPartsFromOneRequest() {
    app.seed(40, index -> Map.of("files", List.of(file(500_000))));
    pipeline.set("attachments.enabled", true).start();
    while (pipeline.topic.size() < 40) {
      assertThat(pipeline.poll().size()).isLessThan(10);
    }
    assertThat(pipeline.topic.stream().map(Pipeline::id).toList()).isEqualTo(app.ids());
    assertThat(app.usage().recordsRead()).isEqualTo(40);
  }

  @Test
  void aSecondFileThatKeepsFailingIsBackedOffFromUntilTheRetryTimeout() {
    app.insert(Map.of("files", List.of(file(5), file(6))));
    downloads.clear();
    AtomicInteger calls = new AtomicInteger();
    pipeline
        .kintone
        .faults()
        .on(call -> isDownload(call) && calls.incrementAndGet() % 2 == 0)
        .inject(Fault.html(503));
    pipeline.set("attachments.enabled", true).set("retry.timeout.ms", 20_000).start();

    assertThatThrownBy(() -> pipeline.run(Pipeline.POLL.multipliedBy(2)))
        .hasMessageContaining("retry.timeout.ms");
    assertThat(calls.get()).isBetween(4, 20);
  }
}
