package io.github.kintoneconnect.simulator.sample;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Latency;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Runs the simulator by itself, with the sample orders app and an empty twin, until it is stopped.
 */
public final class SimulatorMain {
  private static final String USAGE =
      """
      Options:
        --port N          port to listen on (default 0: a free one)
        --bind ADDRESS    address to listen on (default: loopback)
        --records N       orders to start with (default 100)
        --latency SCALE   1 for a real tenant's response times (default 0)
        --help
      """;

  /** The two-way examples keep their notes in this field. */
  private static final String SYNC_FIELD = "同期";

  private SimulatorMain() {}

  public static void main(String[] arguments) throws InterruptedException {
    if (List.of(arguments).contains("--help")) {
      System.out.print(USAGE);
      return;
    }
    Consumer<String> out = System.out::println;
    try (KintoneSimulator simulator = start(List.of(arguments), out)) {
      out.accept("Ready on port " + simulator.port() + ". Stop it with Ctrl-C.");
      Thread.currentThread().join();
    } catch (IllegalArgumentException | UncheckedIOException | UnknownHostException e) {
      System.err.print(e.getMessage() + "\n" + USAGE);
      System.exit(2);
    }
  }

  public static KintoneSimulator start(List<String> arguments, Consumer<String> out)
      throws UnknownHostException {
    Map<String, String> options = options(arguments);
    int records = Integer.parseInt(number(options, "--records", "100", "\\d{1,9}"));
    Latency latency =
        Latency.slept(Double.parseDouble(number(options, "--latency", "0", "\\d{1,9}(\\.\\d+)?")));
    KintoneSimulator simulator =
        KintoneSimulator.builder()
            .port(Integer.parseInt(number(options, "--port", "0", "\\d{1,5}")))
            .bindAddress(InetAddress.getByName(options.getOrDefault("--bind", "localhost")))
            .start()
            .latency(latency);
    SimulatedApp orders =
        simulator.createApp(OrdersApp.spec("受注管理").fields(Field.text(SYNC_FIELD)));
    orders.seed(records, OrdersApp.records(1));
    SimulatedApp twin =
        simulator.createApp(OrdersApp.spec("受注管理 (ミラー)").fields(Field.text(SYNC_FIELD)));
    // Fixed tokens let a config file name them. They guard nothing but sample data.
    out.accept("URL:        " + simulator.baseUrl());
    out.accept(
        "Orders app: id "
            + orders.id()
            + ", token "
            + orders.newToken("orders-token", Permission.values()).value()
            + ", "
            + records
            + " records");
    out.accept(
        "Twin app:   id "
            + twin.id()
            + ", token "
            + twin.newToken("twin-token", Permission.values()).value()
            + ", empty");
    return simulator;
  }

  private static Map<String, String> options(List<String> arguments) {
    Map<String, String> options = new HashMap<>();
    for (int i = 0; i < arguments.size(); i += 2) {
      String name = arguments.get(i);
      if (!Set.of("--port", "--bind", "--records", "--latency").contains(name)) {
        throw new IllegalArgumentException("Unknown option " + name);
      }
      if (i + 1 == arguments.size()) {
        throw new IllegalArgumentException(name + " needs a value");
      }
      options.put(name, arguments.get(i + 1));
    }
    return options;
  }

  private static String number(
      Map<String, String> options, String name, String fallback, String pattern) {
    String value = options.getOrDefault(name, fallback);
    if (!value.matches(pattern)) {
      throw new IllegalArgumentException(
          name + " takes a number that is not negative, not '" + value + "'");
    }
    return value;
  }
}
