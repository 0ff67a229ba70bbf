package io.github.kintoneconnect.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueriesTest extends SimulatorFixture {
  @BeforeEach
  void fill() {
    app.insert(
        Map.of(
            "key",
            "a\"b\\c",
            "qty",
            5,
            "day",
            "2025-04-02",
            "memo",
            "red apple 東京都",
            "tags",
            List.of("a"),
            "items",
            List.of(Map.of("name", "x", "price", 1), Map.of("name", "y", "price", 9))));
    app.as("sales-01")
        .insert(
            Map.of(
                "key",
                "2",
                "qty",
                10,
                "day",
                "2025-03-31",
                "memo",
                "apples",
                "time",
                "09:30",
                "size",
                "M"));
    app.insertBackdated(
        Instant.parse("2020-01-01T00:00:00Z"), Map.of("key", "3", "at", "2025-04-01T23:59:00Z"));
    kintone.clock().advance(Duration.ofSeconds(3)); // Lets the search index catch up.
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ''                                          | [3, 2, 1]
      key = "a\\"b\\\\c"                          | [1]
      key in ("2", "3", "x") order by $id asc     | [2, 3]
      key not in ("2")                            | [3, 1]
      key = "2" or qty = 5.0                      | [2, 1]
      qty > 9　AND　qty <= "10"                    | [2]
      qty = ""                                    | [3]
      key = "3" or key = "2" and qty = 5          | [3]
      $id in (1, 3) and Record_number != 3        | [1]
      $id > 1.5                                   | [3, 2]
      day = TODAY()                               | [1]
      day = THIS_WEEK()                           | [2, 1]
      day = LAST_MONTH(LAST)                      | [2]
      day < FROM_TODAY(-1, DAYS)                  | [2]
      at = YESTERDAY()                            | [3]
      time >= "09:30"                             | [2]
      Updated_datetime = "2025-04-02T18:00:00+09:00" | [2, 1]
      Updated_datetime > "2025-04-02T09:00:00Z"   | []
      Created_datetime < THIS_YEAR()              | [3]
      Updated_by not in (LOGINUSER())             | [2]
      tags in ("")                                | [3, 2]
      size in ("M")                               | [2]
      memo like "APPLE"                           | [1]
      memo not like "京都"                         | [3, 2]
      memo is empty                               | [3]
      name in ("y") and price < 2                 | [1]
      total >= 50                                 | [1]
      order by qty desc limit 2                   | [2, 1]
      limit 1 offset 1                            | [2]
      """)
  void queriesMatch(String query, String ids) {
    assertThat(api.query(app, query).ids()).hasToString(ids);
    assertThat(api.query(app, query).status()).isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      typo = "x"          | GAIA_IQ11
      Status = "x"        | GAIA_IQ11
      size = "S"          | GAIA_IQ03
      key > "a"           | GAIA_IQ03
      memo = "x"          | GAIA_IQ03
      day in ("2025-01-01") | GAIA_IQ03
      name != "x"         | GAIA_IQ07
      size in ("L")       | GAIA_IQ10
      owner in ("nobody") | GAIA_IL26
      limit 501           | GAIA_QU01
      offset 10001        | GAIA_QU02
      key = "a\tb"        | CB_VA01
      key = "open         | CB_VA01
      key = bare          | CB_VA01
      key in ()           | CB_VA01
      () and qty = 1      | CB_VA01
      qty > "many"        | CB_VA01
      day = NEVER()       | CB_VA01
      (qty = 1 limit 5)   | CB_VA01
      """)
  void badQueriesAreRefused(String query, String code) {
    assertThat(api.query(app, query).outcome()).isEqualTo("400 " + code);
  }

  @Test
  void recordsHaveKintonesShape() {
    var answer =
        api.get(
            "records.json?app=1&query=limit+1&fields%5B0%5D=day&fields%5B1%5D=qty&fields%5B2%5D=$revision&fields%5B3%5D=typo&fields%5B4%5D=Status&fields%5B5%5D=Created_by");
    assertThat(answer.json())
        .isEqualTo(
            RawApiClient.json(
                """
        {'totalCount':null,'records':[{'day':{'type':'DATE','value':null},'qty':{'type':'NUMBER','value':''},
          '$revision':{'type':'__REVISION__','value':'1'},
          'Created_by':{'type':'CREATOR','value':{'code':'Administrator','name':'Administrator'}}}]}"""));
  }

  @Test
  void aLongQueryNeedsTheMethodOverride() {
    String query = "$id in (2" + ",99".repeat(3000) + ")";
    assertThat(api.query(app, query).status()).isEqualTo(414);
    assertThat(
            api.with("X-HTTP-Method-Override", "GET")
                .call("POST", "records.json", "{'app':1,'query':'" + query + "'}")
                .ids())
        .containsExactly(2L);
  }

  @Test
  void likeSeesAnEditOnlySecondsLater() {
    app.update(1, Map.of("memo", "pear"));

    assertThat(api.query(app, "memo like \"apple\"").ids()).containsExactly(1L);
    assertThat(api.query(app, "memo like \"pear\"").ids()).isEmpty();
    kintone.clock().advance(Duration.ofSeconds(3));
    assertThat(api.query(app, "memo like \"pear\"").ids()).containsExactly(1L);
  }

  @Test
  void theHostCountsTowardsTheLengthOfAUrl() {
    String path = "records.json?app=1&query=";

    assertThat(api.get(path + "+".repeat(8100)).status()).isEqualTo(200);
    assertThat(api.get(path + "+".repeat(8150)).status()).isEqualTo(414);
  }

  @Test
  void likeLagsAndStopsAtItsLimitWithAWarning() {
    SimulatedApp notes =
        kintone.createApp(
            AppSpec.named("Notes")
                .searchLag(Duration.ofSeconds(5))
                .searchLimit(2)
                .fields(Field.text("t")));
    notes.seed(3, i -> Map.of("t", "word"));
    RawApiClient client = api.token(notes.token());
    assertThat(client.query(notes, "t like \"word\"").ids()).isEmpty();

    kintone.clock().advance(Duration.ofSeconds(5));
    var answer = client.query(notes, "t like \"word\"");
    assertThat(answer.ids()).hasSize(2);
    assertThat(answer.header("X-Cybozu-Warning")).contains("Filter aborted");
  }

  @Test
  void hiddenSecondsCanDecideAComparison() {
    SimulatedApp precise = kintone.createApp(AppSpec.named("Precise").hiddenSeconds());
    precise.insert(Map.of());
    assertThat(precise.records("Updated_datetime > \"2025-04-02T09:00:00Z\""))
        .extracting(SimulatedRecord::updatedAt)
        .containsExactly(START.minusSeconds(30));
  }

  @Test
  void relatedRecordsAreQueriedThroughTheirField() {
    SimulatedApp visits = kintone.createApp("Visits", Field.text("who"), Field.number("score"));
    visits.insert(Map.of("who", "2", "score", 7));
    visits.insert(Map.of("who", "3", "score", 1));
    app.form().add(Field.relatedRecords("visits", "key", visits, "who"));
    assertThat(app.records("visits.score > 5")).extracting(SimulatedRecord::id).containsExactly(2L);
  }

  @Test
  void cursorsAreLimitedAndExpire() {
    List<String> cursors =
        Stream.generate(
                () -> api.call("POST", "records/cursor.json", "{'app':1,'size':2}").at("/id"))
            .limit(10)
            .toList();
    assertThat(api.call("POST", "records/cursor.json", "{'app':1}").outcome())
        .isEqualTo("429 GAIA_TM12");
    assertThat(api.get("records/cursor.json?id=" + cursors.get(0)).ids()).containsExactly(3L, 2L);
    assertThat(api.get("records/cursor.json?id=" + cursors.get(0)).at("/next")).isEqualTo("false");
    kintone.clock().advance(Duration.ofMinutes(10));
    assertThat(api.get("records/cursor.json?id=" + cursors.get(1)).outcome())
        .isEqualTo("404 GAIA_CN01");
  }
}
