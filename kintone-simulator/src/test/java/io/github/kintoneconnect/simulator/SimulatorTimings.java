package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.time.Instant;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Prints how long the simulator takes on a million orders, to show whether a benchmark is timing
 * it.
 */
final class SimulatorTimings {
  private static final int RECORDS = 1_000_000;
  private static final int RUNS = 300;

  private SimulatorTimings() {}

  public static void main(String[] arguments) {
    try (var kintone = KintoneSimulator.startAt(Instant.parse("2025-04-01T00:00:00Z"))) {
      SimulatedApp app = kintone.createApp(OrdersApp.spec("Orders"));
      long start = System.nanoTime();
      app.seed(RECORDS, OrdersApp.records(1));
      System.out.printf("seed: %.1f s%n", (System.nanoTime() - start) / 1e9);

      RawApiClient api = RawApiClient.to(kintone).token(app.token());
      RawApiClient post =
          api.with("X-HTTP-Method-Override", "GET").with("Content-Type", "application/json");
      time(
          "idle sweep",
          () ->
              api.query(
                  app,
                  "(更新日時 >= \"2025-04-01T01:00:00Z\" or $id > 1000000) and $id > 0 order by $id asc limit 500"));
      time("count of an id range", () -> api.query(app, "$id > 1234 and $id <= 876543 limit 1"));
      time("page of 500", () -> api.query(app, "$id > 700000 order by $id asc limit 500"));
      time(
          "page of 500, gzip",
          () ->
              api.with("Accept-Encoding", "gzip")
                  .query(app, "$id > 700000 order by $id asc limit 500"));
      String keys = joined(500, key -> "\\\"" + key + "\\\"");
      time(
          "500 keys",
          () ->
              post.send(
                  "POST",
                  "/k/v1/records.json",
                  "{\"app\":1,\"query\":\"受注番号 in (" + keys + ") limit 500\"}"));
      String items =
          joined(
              100,
              key ->
                  "{'updateKey':{'field':'受注番号','value':'"
                      + key
                      + "'},'record':{'備考':{'value':'x'}}}");
      time(
          "upsert of 100",
          () ->
              api.call("PUT", "records.json", "{'app':1,'upsert':true,'records':[" + items + "]}"));
    }
  }

  private static String joined(int count, UnaryOperator<String> item) {
    return IntStream.range(0, count)
        .mapToObj(i -> item.apply(OrdersApp.key(i * 1999)))
        .collect(Collectors.joining(","));
  }

  private static void time(String name, Supplier<RawApiClient.Answer> call) {
    long[] nanos = new long[RUNS];
    for (int run = 0; run < RUNS; run++) {
      long start = System.nanoTime();
      RawApiClient.Answer answer = call.get();
      nanos[run] = System.nanoTime() - start;
      if (answer.status() != 200) {
        throw new IllegalStateException(answer.body());
      }
    }
    Arrays.sort(nanos);
    System.out.printf("%s: %.1f ms%n", name, nanos[RUNS / 2] / 1e6);
  }
}
