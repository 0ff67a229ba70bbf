package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.sink.config.SinkSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code write.mode=refresh_lookups} under permissions, outages, crashes and people's edits. */
class LookupRefreshFaultsTest extends SinkTestBase {
  private static final int PRODUCTS = 6;
  private static final String[] SETTINGS = {
    "write.mode", "refresh_lookups", "kintone.update.key", "product", "batch.size", "5"
  };

  private final SimulatedApp products =
      kintone.createApp("Products", Field.number("sku").unique(), Field.number("price"));
  private final Field product = Field.lookup("product", products, "sku").copying("price", "unit");

  @BeforeEach
  void addProducts() {
    IntStream.rangeClosed(1, PRODUCTS).forEach(i -> products.insert(Map.of("sku", i, "price", 0)));
  }

  private SimulatedApp staleOrders(int count) {
    SimulatedApp orders = app(product, Field.number("unit"));
    IntStream.range(0, count).forEach(i -> orders.insert(Map.of("key", "o" + i, "product", 1)));
    products.update(1, Map.of("price", 9));
    return orders;
  }

  @Test
  void aLockedRecordDoesNotHoldBackTheOthers() {
    SimulatedApp orders = staleOrders(12);
    orders.permissions().denyEdit(record -> record.id() == 7);

    FakeWorker sink = sinkAsUser(orders, SETTINGS).send("{'sku':1}").drain();

    assertThat(sink.letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("ids 7.", "permission"));
    assertThat(orders.records()).filteredOn(order -> order.text("unit").equals("9")).hasSize(11);
  }

  @Test
  void aMissingPermissionForEveryRecordFailsTheTask() {
    SimulatedApp orders = staleOrders(100);
    orders.permissions().denyEdit(record -> true);
    FakeWorker sink = sinkAsUser(orders, SETTINGS).send("{'sku':1}");

    assertThatThrownBy(sink::drain).hasMessageContaining("accepted none");
    assertThat(orders.usage().writeCalls()).isLessThan(30);
  }

  @Test
  void aHiddenOriginIsNotCopiedAndAHiddenCopyIsRefreshed() {
    SimulatedApp orders = staleOrders(1);
    products.permissions().hideField("price");
    assertThat(sinkAsUser(orders, SETTINGS).send("{'sku':1}").drain().letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("cannot view \"price\""));
    assertThat(orders.record(1).revision()).isEqualTo(1);

    products.permissions().showField("price");
    orders.permissions().hideField("unit");
    String log = logOf(() -> sinkAsUser(orders, SETTINGS).send("{'sku':1}").drain());

    assertThat(log).contains("cannot view \"unit\"");
    assertThat(orders.record(1).text("unit")).isEqualTo("9");
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void everyCopyEndsCurrentAndNoEditIsLost(long seed) {
    Random random = new Random(seed);
    SimulatedApp orders = app(Field.table("lines", product, Field.number("unit")));
    Map<Long, List<String>> chosen = new HashMap<>();
    LongConsumer edit =
        id -> {
          List<String> skus =
              random.ints(random.nextInt(4), 1, PRODUCTS + 1).mapToObj(Integer::toString).toList();
          orders.update(
              id, Map.of("lines", skus.stream().map(sku -> Map.of("product", sku)).toList()));
          chosen.put(id, skus);
        };
    IntStream.range(0, 30).forEach(i -> edit.accept(orders.insert(Map.of("key", "o" + i))));
    FakeWorker sink = sink(orders, SETTINGS);
    sink.settings.put("kintone.api.token", orders.token() + "," + products.token());

    for (int round = 1; round <= 12; round++) {
      for (long sku : random.longs(2, 1, PRODUCTS + 1).toArray()) {
        products.update(sku, Map.of("price", round));
        sink.send(Map.of("sku", sku));
      }
      List<Fault> faults =
          List.of(
              Fault.loseResponse(),
              Fault.databaseLocked(),
              Fault.html(503),
              Fault.before(call -> edit.accept(1 + random.nextInt(30))));
      kintone
          .faults()
          .on(random.nextBoolean() ? ApiCall::isWrite : call -> true)
          .times(1 + random.nextInt(2))
          .inject(faults.get(random.nextInt(faults.size())));
      sink.drain();
      if (random.nextInt(4) == 0) {
        sink.crash();
      }
    }
    sink.drain();

    assertThat(sink.letters).isEmpty();
    for (SimulatedRecord order : orders.records()) {
      assertThat(order.rows("lines"))
          .extracting(row -> row.get("product") + " at " + row.get("unit"))
          .isEqualTo(
              chosen.get(order.id()).stream()
                  .map(sku -> sku + " at " + products.record(Long.parseLong(sku)).text("price"))
                  .toList());
    }
  }

  @Test
  void manyOldRecordsThatAreLockedDoNotStopTheTaskEvenWhenOnlyTheyAreStale() {
    SimulatedApp orders = staleOrders(30);
    orders.permissions().denyEdit(record -> record.id() <= 25);
    FakeWorker sink = sinkAsUser(orders, SETTINGS);

    sink.send("{'sku':1}").drain().crash().send("{'sku':1}").drain();

    assertThat(sink.rejected()).containsExactly(0L, 1L);
    assertThat(orders.records())
        .filteredOn(order -> order.revision() > 1)
        .extracting(order -> order.text("unit"))
        .containsExactly("9", "9", "9", "9", "9");
  }

  @Test
  void withoutALimitOnMismatchesAnAppOfLockedRecordsCostsOnlyTheEvent() {
    SimulatedApp orders = staleOrders(25);
    orders.permissions().denyEdit(record -> true);
    FakeWorker sink = sinkAsUser(orders, SETTINGS);
    sink.settings.put(SinkSettings.MAX_CONSECUTIVE_MISMATCHES, "0");

    assertThat(sink.send("{'sku':1}").drain().rejected()).containsExactly(0L);
  }

  @Test
  void manyRecordsThatTheLookupCannotFindAreEachOneDeadLetterAndAboutOneCall() {
    SimulatedApp orders = app(product, Field.number("unit"));
    FakeWorker sink = sinkAsUser(orders, SETTINGS);
    for (int sku = 101; sku <= 130; sku++) {
      long id = products.insert(Map.of("sku", sku, "price", 0));
      orders.insert(Map.of("key", "o" + sku, "product", sku));
      products.update(id, Map.of("price", 9));
      sink.send(Map.of("sku", sku));
    }
    kintone.faults().on(ApiCall::isWrite).inject(Fault.error(400, "GAIA_LO04"));

    assertThat(sink.drain().letters)
        .hasSize(30)
        .allMatch(letter -> letter.reason().contains("filter may exclude it"));
    assertThat(sink.metric("rollbacks-total")).isLessThan(40);
  }
}
