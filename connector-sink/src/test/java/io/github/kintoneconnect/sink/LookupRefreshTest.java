package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;

/** {@code write.mode=refresh_lookups}. */
class LookupRefreshTest extends SinkTestBase {
  private final SimulatedApp products =
      kintone.createApp(
          AppSpec.named("Products")
              .fields(
                  Field.text("sku").label("品番").unique(),
                  Field.text("name"),
                  Field.number("price"),
                  Field.text("memo")));
  private final long pen = products.insert(Map.of("sku", "P", "name", "pen", "price", 100));
  private final long ink = products.insert(Map.of("sku", "I", "name", "ink", "price", 50));
  private final SimulatedApp orders =
      app(
          Field.lookup("product", products, "sku")
              .copying("name", "product_name")
              .copying("price", "product_price"),
          Field.text("product_name"),
          Field.number("product_price"),
          Field.text("note"));

  private FakeWorker refresher(SimulatedApp app, String... more) {
    FakeWorker sink = sink(app, more);
    sink.settings.put("write.mode", "refresh_lookups");
    sink.settings.replace("kintone.update.key", "key", "product");
    sink.settings.put("kintone.api.token", app.token() + "," + products.token());
    return sink;
  }

  private long order(String key, String product) {
    return orders.insert(Map.of("key", key, "product", product));
  }

  private static List<DryRun.Outcome> dryRun(FakeWorker sink, String... events) {
    return DryRun.of(
        sink.settings,
        Stream.of(events)
            .map(event -> new SinkRecord(FakeWorker.TOPIC, 0, null, null, null, event, 0))
            .toList());
  }

  @Test
  void onlyRecordsWithStaleCopiesAreWrittenAsTheDryRunSays() {
    long stale = order("1", "P");
    long other = order("2", "I");
    products.update(pen, Map.of("price", 120));
    products.update(ink, Map.of("memo", "not copied"));
    long current = order("3", "P");
    FakeWorker sink = refresher(orders);
    // The event is old: what counts is the looked-up app.
    String[] events = {
      "{\"sku\":\"P\",\"price\":100}",
      "{\"sku\":\"I\"}",
      "{\"sku\":\"P\"}",
      "{\"sku\":\"gone\"}",
      "{\"sku\":null}",
      "{\"name\":\"x\"}"
    };

    List<DryRun.Outcome> planned = dryRun(sink, events);
    assertThat(orders.record(stale).revision()).isEqualTo(1);
    String log = logOf(() -> sink.send((Object[]) events).tombstone("P").drain());

    assertThat(planned.stream().map(outcome -> outcome.action().name()))
        .containsExactly("UPDATE", "SKIP", "SKIP", "SKIP", "SKIP", "REJECT");
    assertThat(planned.get(0).reason()).contains("in 1 record.");
    assertThat(orders.record(stale).text("product_price")).isEqualTo("120");
    assertThat(Stream.of(stale, other, current).map(id -> orders.record(id).revision()))
        .containsExactly(2L, 1L, 1L);
    assertThat(sink.rejected()).containsExactly(5L);
    assertThat(log).contains("keys that app " + products.id() + " lacks");
    assertThat(sink.metric("written-total")).isEqualTo(1);
    assertThat(sink.metric("lookup-records-checked-total")).isEqualTo(3);
    assertThat(sink.metric("lookup-records-refreshed-total")).isEqualTo(1);
  }

  @Test
  void thousandsOfRecordsTakeFewRequestsAndAReplayWritesNothing() {
    IntStream.range(0, 2_600).forEach(i -> order("o" + i, "P"));
    products.update(pen, Map.of("name", "万年筆"));
    FakeWorker sink = refresher(orders).send("{'sku':'P'}").drain();

    assertThat(orders.records()).allMatch(record -> record.text("product_name").equals("万年筆"));
    // Two for the form, six pages and 26 writes.
    assertThat(orders.usage().countedRequests()).isEqualTo(34);

    orders.resetUsage();
    sink.send("{'sku':'P'}").drain();
    assertThat(orders.usage().writeCalls()).isZero();
  }

  @Test
  void inATableOnlyTheStaleRowsChangeAndAllKeepTheirIds() {
    SimulatedApp quotes =
        app(
            Field.table(
                "lines",
                Field.lookup("product", products, "sku").copying("price", "unit"),
                Field.number("unit"),
                Field.number("qty")));
    long id =
        quotes.insert(
            Map.of(
                "key",
                "Q",
                "lines",
                List.of(
                    Map.of("product", "I", "qty", 1),
                    Map.of("product", "P", "qty", 2),
                    Map.of("qty", 3))));
    List<Map<String, Object>> expected =
        quotes.record(id).rows("lines").stream().<Map<String, Object>>map(HashMap::new).toList();
    expected.get(1).put("unit", "7");
    products.update(pen, Map.of("price", 7));
    products.update(ink, Map.of("price", 8));

    refresher(quotes).send("{'sku':'P'}").drain();

    assertThat(quotes.record(id).rows("lines")).isEqualTo(expected);
  }

  @Test
  void aLookupThatAPersonChangesMeanwhileIsNotPutBack() {
    long edited = order("1", "P");
    long untouched = order("2", "P");
    products.update(pen, Map.of("price", 120));
    kintone
        .faults()
        .on(ApiCall::isWrite)
        .once()
        .inject(Fault.before(call -> orders.update(edited, Map.of("product", "I"))));

    assertThat(refresher(orders).send("{'sku':'P'}").drain().letters).isEmpty();

    assertThat(orders.record(edited).text("product_name")).isEqualTo("ink");
    assertThat(orders.record(untouched).text("product_price")).isEqualTo("120");
  }

  @Test
  void aRecordThatCanNoLongerBeLookedUpCostsFewRequestsHoweverManyReferToIt() {
    IntStream.range(0, 300).forEach(i -> order("o" + i, "P"));
    long inked = order("ink", "I");
    products.update(pen, Map.of("price", 1));
    products.update(ink, Map.of("price", 2));
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.before(call -> products.delete(pen)));

    FakeWorker sink = refresher(orders).send("{'sku':'P'}", "{'sku':'I'}").drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(orders.record(inked).text("product_price")).isEqualTo("2");
    assertThat(orders.usage().writeCalls()).isLessThan(15);
  }

  @Test
  void aLostResponseIsNotWrittenTwice() {
    long id = order("1", "P");
    products.update(pen, Map.of("price", 120));
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.loseResponse());

    assertThat(refresher(orders).send("{'sku':'P'}").drain().letters).isEmpty();

    assertThat(orders.record(id).text("product_price")).isEqualTo("120");
    assertThat(orders.record(id).revision()).isEqualTo(2);
  }

  @Test
  void aRecordThatCannotBeSavedIsOneDeadLetterAndTheOthersAreRefreshed() {
    long incomplete = order("old", "P");
    orders.form().change("note", Field::required);
    long complete = orders.insert(Map.of("key", "new", "product", "P", "note", "x"));
    long inked = orders.insert(Map.of("key", "ink", "product", "I", "note", "x"));
    products.update(pen, Map.of("price", 1));
    products.update(ink, Map.of("price", 2));

    FakeWorker sink = refresher(orders).send("{'sku':'P'}", "{'sku':'I'}").drain();

    assertThat(sink.letters)
        .singleElement()
        .satisfies(
            letter -> assertThat(letter.reason()).contains("ids " + incomplete + ".", "\"note\""));
    assertThat(Stream.of(complete, inked).map(id -> orders.record(id).text("product_price")))
        .containsExactly("1", "2");
  }

  @Test
  void theKeyIsFoundByItsLabelOrByARenameToTheLookup() {
    long id = order("1", "P");
    products.update(pen, Map.of("price", 1));
    refresher(orders, "field.names", "label").send("{'品番':'P'}").drain();
    assertThat(orders.record(id).text("product_price")).isEqualTo("1");

    products.update(pen, Map.of("price", 2));
    refresher(orders, "field.renames", "item:product").send("{'item':'P'}").drain();
    assertThat(orders.record(id).text("product_price")).isEqualTo("2");
  }

  @Test
  void aRenamedCopyIsFollowedWithoutWritingCurrentRecords() {
    long id = order("1", "P");
    FakeWorker sink = refresher(orders).send("{'sku':'P'}").drain();
    orders.form().rename("product_name", "title");

    sink.send("{'sku':'P'}").drain();

    assertThat(sink.letters).isEmpty();
    assertThat(orders.record(id).revision()).isEqualTo(1);
  }

  @Test
  void aTopicOfSomethingElseFailsTheTaskInsteadOfDraining() {
    FakeWorker sink = refresher(orders);
    IntStream.range(0, 200).forEach(i -> sink.send(Map.of("other", i)));

    assertThatThrownBy(sink::drain).hasMessageContaining("in a row do not fit");
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void validationNamesWhatIsWrongWithTheLookup() {
    assertThat(errors(refresher(orders))).isEmpty();
    assertThat(errors(refresher(orders, "field.renames", "item:sku"))).isEmpty();
    assertThat(errors(refresher(orders, "kintone.update.key", "prodcut")))
        .contains("Did you mean \"product\"?");
    assertThat(errors(refresher(orders, "kintone.update.key", "note")))
        .contains("not a lookup field", "lookups are \"product\"");
    assertThat(errors(refresher(app(Field.lookup("product", products, "sku")))))
        .contains("copies no field");
    assertThat(
            errors(
                refresher(
                    app(
                        Field.lookup("product", products, "name").copying("memo", "m"),
                        Field.text("m")))))
        .contains("Prohibit duplicate values");
    FakeWorker withoutToken = refresher(orders);
    withoutToken.settings.put("kintone.api.token", orders.token());
    assertThat(errors(withoutToken)).contains("Add that app's API token");
  }

  static String errors(FakeWorker sink) {
    Map<String, String> settings = new HashMap<>(sink.settings);
    settings.put("topics", FakeWorker.TOPIC);
    return new KintoneSinkConnector()
        .validate(settings).configValues().stream()
            .flatMap(value -> value.errorMessages().stream())
            .collect(Collectors.joining("\n"));
  }
}
