package io.github.kintoneconnect.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.math.RoundingMode;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FormsTest extends SimulatorFixture {
  @Test
  void systemFieldsFollowTheLanguageAndTheAppCode() {
    SimulatedApp orders =
        kintone.createApp(OrdersApp.spec("受注").code("SO").numberPrecision(20, 2, RoundingMode.UP));
    orders.seed(1, OrdersApp.records(1));
    RawApiClient client = api.token(orders.token());

    var form = client.get("app/form/fields.json?app=2");
    assertThat(form.at("/properties/更新日時/type")).isEqualTo("UPDATED_TIME");
    assertThat(form.at("/properties/ステータス/enabled")).isEqualTo("false");
    assertThat(client.query(orders, "レコード番号 = \"SO-1\"").at("/records/0/レコード番号/value"))
        .isEqualTo("SO-1");
    assertThat(client.get("app/settings.json?app=2").json().get("numberPrecision"))
        .isEqualTo(RawApiClient.json("{'digits':'20','decimalPlaces':'2','roundingMode':'UP'}"));
  }

  @Test
  void aRenameKeepsValuesAndAReplacedFieldLosesThem() {
    app.insert(Map.of("title", "gone", "qty", 2, "items", List.of(Map.of("price", 3))));

    app.form()
        .rename("price", "単価")
        .remove("title")
        .add(Field.text("title"))
        .addColumn("items", Field.calc("twice", "単価 * 2"))
        .addOption("size", "L");

    assertThat(api.get("app/form/fields.json?app=1").at("/revision")).isEqualTo("6");
    assertThat(app.record(1).revision()).isEqualTo(1);
    assertThat(app.record(1).rows("items").get(0))
        .containsEntry("単価", "3")
        .containsEntry("twice", "6");
    app.update(1, Map.of("size", "L", "qty", 10));
    assertThat(app.record(1).values()).containsEntry("title", "").containsEntry("total", "30");
  }

  @Test
  void anImpossibleFormChangeIsRefusedWhole() {
    app.seed(2, i -> Map.of("title", "same"));
    assertThatThrownBy(() -> app.form().change("title", Field::unique))
        .hasMessageContaining("two records hold same");
    assertThatThrownBy(() -> app.form().remove("qty")).hasMessageContaining("no field qty");
    assertThatThrownBy(() -> app.form().add(Field.text("price")))
        .hasMessageContaining("Two fields");
    assertThatThrownBy(() -> app.insert(Map.of("typo", 1))).hasMessageContaining("no field typo");
    assertThat(app.form().revision()).isEqualTo(1);
  }

  @Test
  void theTimeZoneDecidesWhichDayItIs() {
    app.insert(Map.of("day", "2025-04-02"));
    app.form().change("day", Field::defaultNow).change("time", Field::defaultNow);
    kintone.timeZone(ZoneOffset.ofHours(-10));

    app.insert(Map.of());

    assertThat(app.record(2).values())
        .containsEntry("day", "2025-04-01")
        .containsEntry("time", "23:00");
    assertThat(api.query(app, "day = TODAY()").ids()).containsExactly(2L);
  }

  @Test
  void calcFieldsFollowTheirFormat() {
    SimulatedApp every = kintone.createApp(EveryFieldApp.spec("Every"));
    every.insert(
        Map.of("key", "k", "数値", 0, "time", "23:30", "date", "1969-12-31", "datetime", START));
    assertThat(every.record(1).values())
        .containsAllEntriesOf(
            Map.of(
                "calc_number",
                "",
                "calc_time",
                "00:30",
                "calc_duration",
                "70:30",
                "calc_date",
                "1969-12-31",
                "calc_datetime",
                "2025-04-02T09:00:00Z",
                "formula_text",
                "k/0"));
  }

  @Test
  void everyFieldTypeSurvivesACopyThroughTheApi() {
    SimulatedApp customers = EveryFieldApp.createCustomers(kintone);
    SimulatedApp origin = kintone.createApp(EveryFieldApp.spec("Origin", customers));
    SimulatedApp twin = kintone.createApp(EveryFieldApp.spec("Twin", customers));
    origin.seed(100, EveryFieldApp.withLookups(EveryFieldApp.records(7)));
    RawApiClient client =
        api.token(String.join(",", origin.token(), twin.token(), customers.token()));

    assertThat(
            client.get("app/form/fields.json?app=" + origin.id()).json().findValuesAsText("type"))
        .containsAll(Stream.of(FieldType.values()).map(FieldType::name).toList());
    client.call(
        "POST",
        "records.json",
        "{'app':"
            + twin.id()
            + ",'records':"
            + client.query(origin, "").json().get("records")
            + "}");

    assertThat(twin.size()).isEqualTo(100);
    assertThat(origin.differencesFrom(twin, EveryFieldApp.KEY)).isEmpty();
  }

  @Test
  void differencesAreReadable() {
    SimulatedApp left = kintone.createApp("Left", Field.text("k"), Field.text("v"));
    SimulatedApp right = kintone.createApp("Right", Field.text("k"), Field.text("v"));
    left.seed(2, i -> Map.of("k", i, "v", "x"));
    right.seed(2, i -> Map.of("k", i + 1, "v", "y"));
    assertThat(left.differencesFrom(right, "k"))
        .containsExactly(
            "k \"0\": missing from app 3 (Right)",
            "k \"1\": v is \"x\" in app 2 (Left) but \"y\" in app 3 (Right)",
            "k \"2\": missing from app 2 (Left)");
    assertThat(left.differencesFrom(right, "k", "v")).hasSize(2);
  }
}
