package io.github.kintoneconnect.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WritesTest extends SimulatorFixture {
  @Test
  void upsertInsertsThenMergesAndAnswersInRequestOrder() {
    app.insert(Map.of("key", "1", "title", "kept", "size", "M"));

    var answer =
        upsert(
            keyed("001", "{}"),
            keyed("1", "{'qty':{'value':2},'typo':{'value':'x'},'total':{'value':'9'}}"));

    assertThat(answer.json())
        .isEqualTo(
            RawApiClient.json(
                "{'records':[{'id':'2','revision':'1','operation':'INSERT'},{'id':'1','revision':'2','operation':'UPDATE'}]}"));
    assertThat(app.record(1).values())
        .containsEntry("title", "kept")
        .containsEntry("qty", "2")
        .containsEntry("size", "M")
        .containsEntry("total", "0");
    assertThat(app.record(2).values()).containsEntry("key", "001").containsEntry("size", "S");
  }

  @Test
  void numberKeysMatchByValue() {
    app.form().change("qty", Field::unique);
    app.insert(Map.of("qty", 5));
    String item = "{'updateKey':{'field':'qty','value':'%s'}}";

    assertThat(upsert(item.formatted("5.0")).at("/records/0/operation")).isEqualTo("UPDATE");
    assertThat(upsert(item.formatted("7"), item.formatted("7.00")).outcome())
        .isEqualTo("400 GAIA_IQ28");
  }

  @Test
  void oneErrorNamesEveryInvalidRecordAndNothingIsSaved() {
    app.form().change("name", Field::required);

    var answer =
        upsert(
            keyed("ok", "{}"),
            keyed("a", "{'title':{'value':'too long'},'qty':{'value':'1,000'}}"),
            keyed("b", "{'key':{'value':'b'}}"),
            keyed("", "{}"),
            keyed("k".repeat(65), "{}"),
            keyed("c", "{'items':{'value':[{'value':{'name':{'value':'x'}}},{'value':{}}]}}"),
            keyed("d", "{'tags':{'value':['a','z']}}"));

    assertThat(answer.outcome()).isEqualTo("400 CB_VA01");
    assertThat(answer.errorPaths())
        .containsExactly(
            "records[1].title.value",
            "records[1].qty.value",
            "records[2].record[key]",
            "records[3].updateKey.value",
            "records[4].updateKey.value",
            "records[5].items.value[1].value.name.value",
            "records[6].tags.values[1].value");
    assertThat(app.size()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "qty,1.50,1.5",
    "qty,0.00005,0",
    "qty,0.00015,0.0002",
    "qty,1e3,1000",
    "qty,999999999999.9999,999999999999.9999",
    "day,2024-7,2024-07-01",
    "at,2024-07-05T09:30:59+09:00,2024-07-05T00:30:00Z",
    "size,'',S",
    "title,𠮷𠮷田,𠮷𠮷田"
  })
  void valuesAreNormalised(String code, String sent, String stored) {
    add("{'" + code + "':{'value':'" + sent + "'}}");
    assertThat(app.record(1).text(code)).isEqualTo(stored);
  }

  @ParameterizedTest
  @CsvSource({
    "qty,-1",
    "qty,1000000000000",
    "qty,999999999999.99999",
    "qty,1e999999999",
    "qty,１",
    "day,2024-02-30",
    "day,0999-01-01",
    "day,2024/07/05",
    "at,2024-07-05T09:30:00",
    "at,2024-07-05",
    "time,24:00",
    "size,L"
  })
  void badValuesAreRefused(String code, String sent) {
    assertThat(add("{'" + code + "':{'value':'" + sent + "'}}").errorPaths())
        .containsExactly("records[0]." + code + ".value");
  }

  @Test
  void requiredIsCheckedOnTheMergedRecordExceptForRadioButtons() {
    app.insert(Map.of("key", "empty"));
    app.insert(Map.of("key", "filled", "title", "x"));
    app.form().change("title", Field::required).add(Field.radio("added", "x").required());

    assertThat(upsert(keyed("filled", "{}"), keyed("empty", "{}")).errorPaths())
        .containsExactly("records[1].title.value");
  }

  @Test
  void requiredIsCheckedInATableThatWasNotSent() {
    app.insert(Map.of("key", "k", "items", List.of(Map.of("name", "x"), Map.of("price", 1))));
    app.form().change("name", Field::required);

    assertThat(upsert(keyed("k", "{}")).errorPaths())
        .containsExactly("records[0].items.value[1].value.name.value");
  }

  @Test
  void aTableIsReplacedWholeButRowsWithIdsAreMerged() {
    app.insert(
        Map.of(
            "key",
            "k",
            "qty",
            2,
            "items",
            List.of(Map.of("name", "stays", "price", 1), Map.of("name", "goes"))));
    Object rowId = app.record(1).rows("items").get(0).get("$id");

    upsert(
        keyed(
            "k",
            "{'items':{'value':[{'id':'"
                + rowId
                + "','value':{'price':{'value':'4'}}},{'value':{'price':{'value':'text'}}}]}}"));

    var rows = app.record(1).rows("items");
    assertThat(rows)
        .hasSize(2)
        .first()
        .isEqualTo(Map.of("$id", rowId, "name", "stays", "price", "4"));
    assertThat(rows.get(1)).containsEntry("name", "").containsEntry("price", "");
    assertThat(app.record(1).text("total")).isEqualTo("8");
  }

  @Test
  void aFailedBulkRequestRollsBackEveryAppAndCountsTheWastedWork() {
    SimulatedApp other = kintone.createApp("Other");
    app.insert(Map.of("key", "old"));
    String add = "{'method':'POST','api':'/k/v1/records.json','payload':{'app':%d,'records':[%s]}}";
    String body =
        "{'requests':["
            + String.join(
                ",",
                add.formatted(2, "{}"),
                "{'method':'DELETE','api':'/k/v1/records.json','payload':{'app':1,'ids':[1]}}",
                add.formatted(1, "{'key':{'value':'old'}}"),
                add.formatted(1, "{},{'key':{'value':'old'}}"),
                add.formatted(1, "{}"))
            + "]}";

    var answer =
        api.token(app.token() + "," + other.token()).call("POST", "bulkRequest.json", body);

    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.json().get("results"))
        .extracting(slot -> slot.path("code").asText())
        .containsExactly("", "", "", "CB_VA01", "");
    assertThat(other.size()).isZero();
    assertThat(app.find("key", "old").orElseThrow().id()).isEqualTo(1);
    assertThat(app.usage())
        .isEqualTo(new Usage(4, 1, 1, 0, 0, 4, 0, 1, Duration.ofMillis(5 + 3 * 17)));
    assertThat(app.insert(Map.of())).as("ids are not reused").isEqualTo(5);
  }

  @Test
  void limitsAreEnforced() {
    String request = "{'method':'POST','api':'/k/v1/record.json','payload':{'app':1}}";
    assertThat(add(Collections.nCopies(101, "{}").toArray(String[]::new)).errorPaths())
        .containsExactly("records");
    assertThat(
            api.call(
                    "POST",
                    "bulkRequest.json",
                    "{'requests':[" + String.join(",", Collections.nCopies(21, request)) + "]}")
                .errorPaths())
        .containsExactly("requests");
    assertThat(
            api.call(
                    "POST",
                    "bulkRequest.json",
                    "{'requests':[" + request.replace("POST", "GET") + "]}")
                .errorPaths())
        .containsExactly("requests[0].api");
    assertThat(
            add("{'items':{'value':[" + String.join(",", Collections.nCopies(5001, "{}")) + "]}}")
                .errorPaths())
        .containsExactly("records[0].items.value");
    assertThat(add(Collections.nCopies(100, "{}").toArray(String[]::new)).status()).isEqualTo(200);
  }

  @Test
  void someErrorsNameNoRecord() {
    app.insert(Map.of("key", "k"));
    assertThat(upsert("{'id':1,'revision':7}").outcome()).isEqualTo("409 GAIA_CO02");
    assertThat(upsert("{'updateKey':{'field':'title','value':'x'}}").outcome())
        .isEqualTo("400 GAIA_IN06");
    assertThat(
            api.call("PUT", "records.json", "{'app':1,'records':[" + keyed("x", "{}") + "]}")
                .outcome())
        .isEqualTo("404 GAIA_RE20");
    assertThat(api.call("DELETE", "records.json", "{'app':1,'ids':[1,9]}").outcome())
        .isEqualTo("404 GAIA_RE01");
    assertThat(add("{'owner':{'value':[{'code':'nobody'}]}}").outcome()).isEqualTo("400 GAIA_IL26");
    assertThat(add("{'title':'bare'}").outcome()).isEqualTo("400 CB_IJ01");
    assertThat(app.record(1).revision()).isEqualTo(1);
  }

  @Test
  void upsertByAnUnknownIdInsertsUnderAFreshOne() {
    upsert("{'id':99}");
    upsert("{'id':99}");
    assertThat(app.ids()).containsExactly(1L, 2L);
  }

  @Test
  void stampsCanBeSuppliedOnInsertOnly() {
    String stamps =
        "{'Updated_datetime':{'value':'2020-01-01T00:00:00Z'},'Updated_by':{'value':{'code':'sales-01'}}}";
    upsert(keyed("k", stamps));
    assertThat(app.record(1).values())
        .containsEntry("Updated_datetime", "2020-01-01T00:00:00Z")
        .containsEntry("Updated_by", "sales-01");
    upsert(keyed("k", stamps));
    assertThat(app.record(1).values())
        .containsEntry("Updated_datetime", "2025-04-02T09:00:00Z")
        .containsEntry("Updated_by", "Administrator");
  }

  @Test
  void aLookupNeedsTheOtherAppsTokenAndCopiesItsValues() {
    SimulatedApp customers = EveryFieldApp.createCustomers(kintone);
    app.form().add(Field.lookup("customer", customers, "code").copying("name", "memo"));
    RawApiClient both = api.token(app.token() + "," + customers.token());
    String body = "{'app':1,'record':{'customer':{'value':'%s'},'memo':{'value':'ignored'}}}";

    assertThat(
            api.get("app/form/fields.json?app=1").json().at("/properties/customer/lookup").isNull())
        .isTrue();
    assertThat(
            both.get("app/form/fields.json?app=1")
                .at("/properties/customer/lookup/fieldMappings/0/field"))
        .isEqualTo("memo");
    assertThat(api.call("POST", "record.json", body.formatted("C-1")).outcome())
        .isEqualTo("400 GAIA_LO04");
    kintone.faults().onAnyCall().inject(Fault.lookupErrorsAs520());
    assertThat(both.call("POST", "record.json", body.formatted("C-9")).outcome())
        .isEqualTo("520 GAIA_LO04");
    both.call("POST", "record.json", body.formatted("C-1"));
    assertThat(app.records())
        .extracting(record -> record.text("memo"))
        .containsExactly("サンプル顧客 C-1");
  }

  @Test
  void anUploadWorksOnceAndARecordKeepsOnlyItsOwnFiles() {
    String attach = "{'files':{'value':[{'fileKey':'%s'}]}}";
    String upload = upload();
    assertThat(upsert(keyed("a", attach.formatted(upload)), keyed("", "{}")).status())
        .isEqualTo(400);
    assertThat(upsert(keyed("a", attach.formatted(upload))).status())
        .as("the key outlives a rollback")
        .isEqualTo(200);
    Attachment file = app.find("key", "a").orElseThrow().files("files").get(0);

    assertThat(file).isEqualTo(Attachment.text("見積.txt", "中身"));
    assertThat(upsert(keyed("b", attach.formatted(upload))).outcome()).isEqualTo("404 GAIA_BL01");
    assertThat(upsert(keyed("b", attach.formatted(file.fileKey()))).outcome())
        .isEqualTo("404 GAIA_BL01");
    assertThat(upsert(keyed("a", attach.formatted(file.fileKey()))).status()).isEqualTo(200);
    assertThat(api.get("file.json?fileKey=" + file.fileKey()).body()).isEqualTo("中身");
    upsert(keyed("a", "{'files':{'value':[]}}"));
    assertThat(api.get("file.json?fileKey=" + file.fileKey()).outcome()).isEqualTo("404 GAIA_BL01");

    String old = upload();
    kintone.clock().advance(Duration.ofDays(3));
    assertThat(upsert(keyed("a", attach.formatted(old))).outcome()).isEqualTo("404 GAIA_BL01");
  }

  @Test
  void aRollbackCanSpendAnUpload() {
    kintone.rollbackSpendsUploads(true);
    String attach = keyed("a", "{'files':{'value':[{'fileKey':'" + upload() + "'}]}}");
    assertThat(upsert(attach, keyed("", "{}")).outcome()).isEqualTo("400 CB_VA01");
    assertThat(upsert(attach).outcome()).isEqualTo("404 GAIA_BL01");
  }

  private String upload() {
    return api.with("Content-Type", "multipart/form-data; boundary=B")
        .send(
            "POST",
            "/k/v1/file.json",
            "--B\r\nContent-Disposition: form-data; name=\"file\"; filename=\"見積.txt\"\r\nContent-Type: text/plain\r\n\r\n中身\r\n--B--\r\n")
        .at("/fileKey");
  }
}
