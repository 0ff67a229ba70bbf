package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.header;
import static io.github.kintoneconnect.source.Pipeline.value;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OversizedRecordsTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private final SimulatedApp app =
      pipeline.app(
          AppSpec.named("Minutes")
              .fields(
                  Field.text("key").unique(),
                  Field.textArea("本文"),
                  Field.textArea("memo"),
                  Field.table("rows", Field.text("t"), Field.number("n"), Field.date("d"))));

  private static int jsonBytes(SourceRecord message) {
    try (JsonConverter converter = new JsonConverter()) {
      converter.configure(Map.of(), false);
      int bytes =
          converter.fromConnectData("t", message.keySchema(), message.key()).length
              + converter.fromConnectData("t", message.valueSchema(), message.value()).length;
      for (Header header : message.headers()) {
        bytes += (header.key() + header.value()).getBytes(UTF_8).length;
      }
      return bytes;
    }
  }

  @Test
  void trimmingLeavesOnlyTheLargestFieldNullAndSaysSo() {
    app.insert(Map.of("key", "A", "本文", "議".repeat(300_000), "memo", "m".repeat(300_000)));
    app.insert(Map.of("key", "B", "本文", "議".repeat(320_000)));

    List<SourceRecord> messages =
        pipeline.set("kintone.app." + app.id() + ".oversized.record.mode", "trim").start().drain();

    assertThat(messages)
        .extracting(message -> header(message, "kintone.unavailable.fields"))
        .containsExactly("[\"本文\"]", null);
    assertThat(value(messages.get(0)).get("本文")).isNull();
    assertThat(value(messages.get(0)).getString("memo")).hasSize(300_000);
    assertThat(pipeline.metric(app, "records-trimmed-total")).isEqualTo(1);
    assertThat(pipeline.log()).contains("Record 1 of app", "sent without \"本文\"");
  }

  @ParameterizedTest
  @CsvSource({"connect, precise", "json, string", "connect, double"})
  void everyTrimmedMessageFitsAndNoneThatClearlyFitsIsTrimmed(String nested, String decimals) {
    Random random = new Random(1);
    List<String> units = List.of("a", "議", "é", "𠮷", "\"", "\n", "\u0001");
    app.seed(
        150,
        index ->
            Map.of(
                "key",
                "K" + index,
                "本文",
                units.get(random.nextInt(units.size())).repeat(random.nextInt(9_000)),
                "memo",
                units.get(random.nextInt(units.size())).repeat(random.nextInt(9_000)),
                "rows",
                Collections.nCopies(
                    random.nextInt(400), Map.of("t", "行", "n", "-1234.5", "d", "2026-04-01"))));
    pipeline
        .set("nested.handling.mode", nested)
        .set("decimal.handling.mode", decimals)
        .set("key.field", "key")
        .set("max.message.bytes", 40_000);
    List<SourceRecord> whole = pipeline.start().drain();

    pipeline.offsets.set(app.id(), null);
    List<SourceRecord> trimmed = pipeline.set("oversized.record.mode", "trim").start().drain();

    assertThat(whole)
        .anyMatch(message -> jsonBytes(message) > 40_000)
        .anyMatch(message -> jsonBytes(message) < 24_000);
    for (int index = 0; index < whole.size(); index++) {
      assertThat(jsonBytes(trimmed.get(index))).isLessThan(40_000);
      if (jsonBytes(whole.get(index)) < 24_000) {
        assertThat(trimmed.get(index).value()).isEqualTo(whole.get(index).value());
      }
    }
  }

  @Test
  void theKeyIsNeverTrimmed() {
    app.insert(Map.of("key", "鍵".repeat(64), "memo", "m".repeat(100)));

    SourceRecord message =
        pipeline
            .set("key.field", "key")
            .set("oversized.record.mode", "trim")
            .set("max.message.bytes", 1_000)
            .start()
            .drain()
            .get(0);

    assertThat(value(message).get("memo")).isNull();
    assertThat(value(message).get("key")).isEqualTo("鍵".repeat(64));
  }

  @Test
  void byDefaultALargeRecordIsSentWholeAndTheLogNamesIt() {
    app.insert(Map.of("本文", "議".repeat(400_000)));

    assertThat(value(pipeline.start().drain().get(0)).getString("本文")).hasSize(400_000);
    assertThat(pipeline.log()).contains("Record 1 of app", "oversized.record.mode=trim");
  }
}
