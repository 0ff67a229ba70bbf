package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TablesAndFilesTest extends SinkTestBase {
  private static final Attachment QUOTE = Attachment.text("見積書 ①.txt", "内容 1");
  private static final Attachment OTHER = Attachment.text("other.txt", "other");

  private final SimulatedApp app =
      app(
          Field.text("a"),
          Field.file("files"),
          Field.users("owner"),
          Field.table(
              "items",
              Field.text("item"),
              Field.number("qty").defaultValue("1"),
              Field.text("note"),
              Field.file("scan")));

  private static Map<String, Object> file(Attachment file) {
    return Map.of(
        "fileKey",
        "the origin's",
        "name",
        file.name(),
        "contentType",
        file.contentType(),
        "size",
        file.size(),
        "content",
        file.content());
  }

  private static Map<String, Object> named(Attachment file) {
    return Map.of("fileKey", "the origin's", "name", file.name(), "size", file.size());
  }

  private FakeWorker uploading() {
    return sink(app, "attachments.enabled", "true");
  }

  private List<Object> column(String code) {
    return record(app, "K").rows("items").stream().map(row -> row.get(code)).toList();
  }

  private FaultRule countUploads() {
    return kintone
        .faults()
        .on(call -> call.api().contains("file") && call.method().equals("POST"))
        .inject(Fault.before(call -> {}));
  }

  @Test
  void rowsThatStayKeepTheirIdsWhereverTheyMoveAndWhateverChangesInThem() {
    app.insert(
        Map.of(
            "key",
            "K",
            "items",
            List.of(
                Map.of("item", "a"),
                Map.of("item", "b", "qty", 2, "note", "old"),
                Map.of("item", "c", "qty", 3),
                Map.of("item", "gone", "qty", 4))));
    List<Object> ids = column("$id");
    sink(app)
        .send(
            "{'key':'K','items':[{'item':'new','qty':7},{'item':'c','qty':3},{'item':'b','qty':9},{'item':'a'}]}")
        .drain();

    assertThat(column("$id").subList(1, 4)).containsExactly(ids.get(2), ids.get(1), ids.get(0));
    assertThat(ids).doesNotContain(column("$id").get(0));
    assertThat(column("qty")).containsExactly("7", "3", "9", "1");
    assertThat(column("note")).containsOnly("");
  }

  @ParameterizedTest
  @CsvSource({"same, true", "same, false", "changed, true", "changed, false"})
  void aRowThatOnlyItsFileTellsApartKeepsItsIdAndThatFile(String item, boolean withContent) {
    app.insert(
        Map.of(
            "key",
            "K",
            "items",
            List.of(
                Map.of("item", "same", "scan", List.of(QUOTE)),
                Map.of("item", "same", "scan", List.of(OTHER)))));
    Object second = column("$id").get(1);
    FaultRule uploads = countUploads();
    Map<String, Object> row =
        Map.of("item", item, "scan", List.of(withContent ? file(OTHER) : named(OTHER)));

    uploading().send(Map.of("key", "K", "items", List.of(row))).drain();

    assertThat(column("scan")).containsExactly(List.of(OTHER));
    assertThat(column("$id")).containsExactly(second);
    assertThat(uploads.hits()).isZero();
  }

  @Test
  void aFileWithoutContentDoesNotTakeThePlaceOfItsNamesake() {
    Attachment small = Attachment.text("image.jpg", "small");
    Attachment large = Attachment.text("image.jpg", "a larger one");
    Attachment largest = Attachment.text("image.jpg", "the largest of the three");
    app.insert(Map.of("key", "K", "files", List.of(small, large, largest)));
    Map<String, Object> omitted =
        Map.of("name", largest.name(), "size", largest.size(), "contentOmitted", "too_large");

    uploading().send(Map.of("key", "K", "files", List.of(omitted, file(small)))).drain();

    assertThat(record(app, "K").files("files")).containsExactly(largest, small);
  }

  @Test
  void aFullTableKeepsItsRowsAlsoWithoutSkipping() {
    IntFunction<Map<String, Object>> record =
        qty ->
            Map.of(
                "key",
                "K",
                "items",
                IntStream.range(0, 5_000)
                    .mapToObj(i -> Map.of("item", "i" + i, "qty", qty))
                    .toList());
    app.insert(record.apply(1));
    List<Object> ids = column("$id");
    sink(app, "skip.unchanged", "false").send(record.apply(2)).drain();

    assertThat(column("$id")).isEqualTo(ids);
    assertThat(column("qty")).containsOnly("2");
  }

  @ParameterizedTest
  @EnumSource(names = {"UNCONVERTED", "JSON_WITHOUT_SCHEMAS", "AVRO"})
  void contentsAreUploadedOnceForEachPlaceUnderTheirNames(Wire wire) {
    FakeWorker sink = uploading();
    for (String key : List.of("K", "L")) {
      wire.send(
          sink,
          null,
          Map.of(
              "key",
              key,
              "files",
              List.of(file(QUOTE), file(OTHER)),
              "items",
              List.of(Map.of("scan", List.of(file(QUOTE))))));
    }

    assertThat(sink.drain().letters).isEmpty();
    assertThat(record(app, "L").files("files")).containsExactly(QUOTE, OTHER);
    assertThat(column("scan")).containsExactly(List.of(QUOTE));
  }

  @Test
  void unchangedFilesAreLeftAloneAndAChangeOfEqualSizeIsSeen() {
    app.insert(
        Map.of(
            "key",
            "K",
            "files",
            List.of(QUOTE, OTHER),
            "items",
            List.of(Map.of("item", "a", "scan", List.of(QUOTE)))));
    String keptKey = record(app, "K").files("files").get(1).fileKey();
    FaultRule uploads = countUploads();
    FakeWorker sink =
        uploading()
            .send(
                Map.of(
                    "key",
                    "K",
                    "files",
                    List.of(file(QUOTE), file(OTHER)),
                    "items",
                    List.of(Map.of("item", "a", "scan", List.of(file(QUOTE))))))
            .drain();
    assertThat(app.usage().writeCalls()).isZero();

    Attachment revised = Attachment.text(QUOTE.name(), "内容 2");
    sink.send(Map.of("key", "K", "files", List.of(file(revised), file(OTHER)))).drain();

    assertThat(record(app, "K").files("files")).containsExactly(revised, OTHER);
    assertThat(record(app, "K").files("files").get(1).fileKey()).isEqualTo(keptKey);
    assertThat(uploads.hits()).isEqualTo(1);
  }

  @Test
  void filesWithoutContentNeverWipeTheTargets() {
    app.insert(
        Map.of(
            "key",
            "K",
            "files",
            List.of(QUOTE, OTHER),
            "items",
            List.of(Map.of("item", "a", "scan", List.of(QUOTE)))));
    Attachment added = Attachment.text("added.txt", "new");
    FakeWorker sink =
        uploading()
            .send(
                Map.of(
                    "key",
                    "K",
                    "a",
                    "1",
                    "files",
                    List.of(named(OTHER)),
                    "items",
                    List.of(Map.of("item", "a", "qty", 2, "scan", List.of(named(OTHER))))),
                Map.of(
                    "key",
                    "K",
                    "files",
                    List.of(Map.of("name", "big.zip", "contentOmitted", "too large"), file(added))),
                Map.of("key", "K", "files", List.of(Map.of("fileKey", "x"))))
            .drain();

    assertThat(sink.letters).isEmpty();
    assertThat(record(app, "K").files("files")).containsExactly(QUOTE, OTHER, added);
    assertThat(column("scan")).containsExactly(List.of(QUOTE));
  }

  @Test
  void norDoTheyWhenTheTokenCannotRead() {
    app.insert(Map.of("key", "K", "files", List.of(QUOTE)));
    app.apiToken().permit(Permission.ADD, Permission.EDIT);
    uploading().send(Map.of("key", "K", "a", "1", "files", List.of(named(QUOTE)))).drain();

    assertThat(record(app, "K").values())
        .containsEntry("a", "1")
        .containsEntry("files", List.of(QUOTE));
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false"})
  void aTokenThatCannotReadStopsBeforeATableThatWouldLoseItsFiles(String attachments) {
    app.insert(Map.of("key", "K", "items", List.of(Map.of("item", "a", "scan", List.of(QUOTE)))));
    app.apiToken().permit(Permission.ADD, Permission.EDIT);
    FakeWorker sink =
        sink(app, "attachments.enabled", attachments)
            .send("{'key':'K','a':'1'}")
            .drain()
            .send("{'key':'K','items':[{'item':'a','qty':2,'scan':[{'name':'見積書 ①.txt'}]}]}");

    assertThatThrownBy(sink::drain)
        .hasMessageContainingAll("kintone.api.token", "\"items\"", "permission to view");
    assertThat(sink.letters).isEmpty();

    app.apiToken().permit(Permission.values());
    sink.crash().drain();
    assertThat(column("qty")).containsExactly("2");
    assertThat(column("scan")).containsExactly(List.of(QUOTE));
  }

  @Test
  void aTableThatBringsAllItsFilesNeedsNoReading() {
    app.apiToken().permit(Permission.ADD, Permission.EDIT);

    uploading()
        .send(Map.of("key", "K", "items", List.of(Map.of("scan", List.of(file(QUOTE))))))
        .drain();

    assertThat(column("scan")).containsExactly(List.of(QUOTE));
  }

  @Test
  void aWholeListRemovesTheFilesThatItLacks() {
    app.insert(Map.of("key", "K", "files", List.of(QUOTE, OTHER)));
    FakeWorker sink =
        uploading()
            .send(
                Map.of(
                    "key",
                    "K",
                    "files",
                    List.of(Map.of("name", QUOTE.name(), "contentOmitted", "too large"))))
            .drain();
    assertThat(record(app, "K").files("files")).containsExactly(QUOTE);

    sink.send("{'key':'K','files':[]}").drain();
    assertThat(record(app, "K").files("files")).isEmpty();
  }

  @Test
  void byDefaultAttachmentsAreNotTouched() {
    app.insert(
        Map.of(
            "key",
            "K",
            "files",
            List.of(QUOTE),
            "items",
            List.of(Map.of("item", "a", "scan", List.of(QUOTE)))));
    sink(app)
        .send(
            Map.of(
                "key",
                "K",
                "files",
                List.of(),
                "items",
                List.of(Map.of("item", "a", "qty", 2, "scan", List.of(file(OTHER))))))
        .drain();

    assertThat(record(app, "K").files("files")).containsExactly(QUOTE);
    assertThat(column("scan")).containsExactly(List.of(QUOTE));
    assertThat(column("qty")).containsExactly("2");
  }

  @Test
  void uploadsSurviveARollbackALockAndALostResponse() {
    kintone.rollbackSpendsUploads(true);
    kintone.faults().on(ApiCall::isBulk).skipping(1).once().inject(Fault.databaseLocked());
    kintone.faults().on(ApiCall::isBulk).skipping(1).once().inject(Fault.loseResponse());
    FakeWorker sink =
        uploading()
            .send(
                Map.of("key", "K", "files", List.of(file(QUOTE))),
                Map.of("key", "bad", "owner", "nobody"),
                Map.of("key", "L", "files", List.of(file(QUOTE))),
                Map.of("key", "L", "files", List.of(file(QUOTE), file(OTHER))))
            .drain();

    assertThat(sink.rejected()).containsExactly(1L);
    assertThat(record(app, "K").files("files")).containsExactly(QUOTE);
    assertThat(record(app, "L").files("files")).containsExactly(QUOTE, OTHER);
  }

  @Test
  void noValueIsOpenedAsAPathOrAnAddress(@TempDir Path folder) throws IOException {
    String path = Files.writeString(folder.resolve("local.txt"), "private").toString();
    String address = kintone.baseUrl() + "/k/v1/file.json";
    FaultRule fileCalls =
        kintone.faults().on(call -> call.api().contains("file")).inject(Fault.before(call -> {}));
    FakeWorker sink =
        uploading()
            .send(
                Map.of("key", "A", "files", path),
                Map.of("key", "B", "files", List.of(Map.of("name", "a", "content", address))),
                Map.of(
                    "key",
                    "C",
                    "files",
                    List.of(Map.of("name", "a", "size", 9, "content", "AAAA"))),
                Map.of(
                    "key",
                    "K",
                    "files",
                    List.of(
                        Map.of("name", path, "fileKey", address, "path", path, "url", address))))
            .drain();

    assertThat(sink.rejected()).containsExactly(0L, 1L, 2L);
    assertThat(record(app, "K").files("files")).isEmpty();
    assertThat(fileCalls.hits()).isZero();
  }
}
