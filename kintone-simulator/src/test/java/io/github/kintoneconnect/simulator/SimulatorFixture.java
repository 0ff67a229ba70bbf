package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Base64;
import org.junit.jupiter.api.AfterEach;

/** A fresh simulator on a manual clock, with app 1 and a client that holds its token. */
abstract class SimulatorFixture {
  static final Instant START = Instant.parse("2025-04-02T09:00:30Z");

  final KintoneSimulator kintone = KintoneSimulator.startAt(START);
  final SimulatedApp app =
      kintone.createApp(
          "Stock",
          Field.text("key").unique(),
          Field.text("title").maxLength(5),
          Field.number("qty").minValue(0),
          Field.date("day"),
          Field.dateTime("at"),
          Field.time("time"),
          Field.textArea("memo"),
          Field.radio("size", "S", "M"),
          Field.checkBox("tags", "a", "b"),
          Field.users("owner"),
          Field.file("files"),
          Field.table("items", Field.text("name"), Field.number("price")),
          Field.calc("total", "SUM(price) * qty"));
  final RawApiClient api = RawApiClient.to(kintone).token(app.token());

  @AfterEach
  void stop() {
    kintone.close();
  }

  RawApiClient user(String login) {
    kintone.accounts().password(login, "pass");
    return RawApiClient.to(kintone)
        .with(
            "X-Cybozu-Authorization",
            Base64.getEncoder().encodeToString((login + ":pass").getBytes(UTF_8)));
  }

  RawApiClient.Answer add(String... records) {
    return api.call(
        "POST", "records.json", "{'app':1,'records':[" + String.join(",", records) + "]}");
  }

  RawApiClient.Answer upsert(String... items) {
    return api.call(
        "PUT",
        "records.json",
        "{'app':'1','upsert':true,'records':[" + String.join(",", items) + "]}");
  }

  static String keyed(String key, String record) {
    return "{'updateKey':{'field':'key','value':'" + key + "'},'record':" + record + "}";
  }
}
