package io.github.kintoneconnect.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.CalcFormat;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.json.JsonConverter;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Consumers and schema registries hold the schemas that a release gave its messages. */
class ReleasedMessagesTest {
  private static final Path RELEASE = Path.of("../testing/compatibility/0.1.0/messages");

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  @ParameterizedTest
  @CsvSource({
    "defaults, ''",
    "avro, field.name.adjustment.mode=avro decimal.handling.mode=double attachments.enabled=true",
    "flat, decimal.handling.mode=string temporal.handling.mode=iso nested.handling.mode=json deletes.handling.mode=flag key.field=受注番号"
  })
  void aFullRecordAndItsDeletionKeepTheirSchemasAndValues(String name, String settings)
      throws IOException {
    SimulatedApp app = appOfOneFullRecord();
    Stream.of(settings.split(" "))
        .filter(pair -> !pair.isEmpty())
        .map(pair -> pair.split("="))
        .forEach(pair -> pipeline.set(pair[0], pair[1]));
    pipeline.start().drain();
    app.delete(1);
    pipeline.run(Pipeline.ROUND);

    List<String> lines =
        pipeline.topic.stream()
            .flatMap(
                message ->
                    Stream.of(
                        json(message.keySchema(), message.key()),
                        json(message.valueSchema(), message.value())))
            .toList();

    String folder = System.getProperty("messages.record");
    if (folder != null) {
      Files.write(Files.createDirectories(Path.of(folder)).resolve(name + ".ndjson"), lines);
    }
    assertThat(lines).isEqualTo(Files.readAllLines(RELEASE.resolve(name + ".ndjson")));
  }

  /** As JsonConverter writes it with its schema, but for file keys, which are random. */
  private static String json(Schema schema, Object value) {
    try (JsonConverter converter = new JsonConverter()) {
      converter.configure(Map.of("replace.null.with.default", false), false);
      byte[] bytes = converter.fromConnectData("topic", schema, value);
      return bytes == null
          ? "null"
          : new String(bytes, UTF_8).replaceAll("(fileKey\\\\?\":\\\\?\")[^\"\\\\]+", "$1FILE_KEY");
    }
  }

  private SimulatedApp appOfOneFullRecord() {
    SimulatedApp app =
        pipeline.app(
            AppSpec.named("Orders")
                .statuses("未処理", "完了")
                .categories("国内")
                .fields(
                    Field.text("受注番号").unique().label("受注 No."),
                    Field.textArea("area"),
                    Field.richText("rich"),
                    Field.link("Link"),
                    Field.number("単価・税込"),
                    Field.date("date"),
                    Field.time("time"),
                    Field.dateTime("datetime"),
                    Field.dropDown("drop", "大"),
                    Field.radio("radio", "小"),
                    Field.checkBox("check", "赤"),
                    Field.multiSelect("multi", "青"),
                    Field.users("users"),
                    Field.organizations("organizations"),
                    Field.groups("groups"),
                    Field.file("files"),
                    Field.table("明細", Field.number("qty"), Field.date("due")),
                    Field.calc("calc", "1 / 4"),
                    Field.calc("calc_date", "date").format(CalcFormat.DATE),
                    Field.calc("calc_hours", "time * 3").format(CalcFormat.HOUR_MINUTE)));
    app.insert(
        Map.ofEntries(
            entry("受注番号", "SO-1"),
            entry("area", "一行目\n二行目"),
            entry("rich", "<b>太字</b>"),
            entry("Link", "https://example.com/"),
            entry("単価・税込", "1234.5"),
            entry("date", "2024-07-05"),
            entry("time", "09:30"),
            entry("datetime", "2024-07-05T00:30:00Z"),
            entry("drop", "大"),
            entry("radio", "小"),
            entry("check", List.of("赤")),
            entry("multi", List.of("青")),
            entry("users", List.of("sales-01")),
            entry("organizations", List.of("sales")),
            entry("groups", List.of("managers")),
            entry("Categories", List.of("国内")),
            entry("files", List.of(Attachment.text("見積書.txt", "内容"))),
            entry("明細", List.of(Map.of("qty", "2", "due", "2024-08-01"), Map.of()))));
    return app;
  }
}
