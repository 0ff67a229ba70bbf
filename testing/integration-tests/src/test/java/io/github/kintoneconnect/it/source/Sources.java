package io.github.kintoneconnect.it.source;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Settings for a source on the simulator, and what its JSON messages say. */
final class Sources {
  private Sources() {}

  static Map<String, String> settings(
      TestCluster cluster, KintoneSimulator kintone, SimulatedApp... apps) {
    Map<String, String> settings =
        new HashMap<>(
            Map.of(
                "connector.class", "io.github.kintoneconnect.source.KintoneSourceConnector",
                "kintone.base.url", kintone.baseUrl(),
                "kintone.apps",
                    Stream.of(apps).map(app -> "" + app.id()).collect(Collectors.joining(",")),
                "kintone.daily.request.budget", "0",
                "poll.interval.ms", "100",
                "deletes.interval.ms", "300"));
    for (SimulatedApp app : apps) {
      settings.put("kintone.app." + app.id() + ".api.token", app.token());
      settings.put("kintone.app." + app.id() + ".topic", topic(cluster, app));
    }
    return settings;
  }

  static String topic(TestCluster cluster, SimulatedApp app) {
    return cluster.name("app-" + app.id());
  }

  static long metric(Worker worker, Connector connector, SimulatedApp app, String name) {
    return (Long)
        worker
            .jmx()
            .attributes(
                "kafka.connect.kintone:type=source-metrics,connector="
                    + connector.name()
                    + ",task=0,app="
                    + app.id())
            .get(name);
  }

  /** An app whose records have settled. */
  static SimulatedApp app(KintoneSimulator kintone, int records) {
    SimulatedApp app = kintone.createApp("Stock", Field.number("qty"));
    app.seed(records, index -> Map.of("qty", index));
    kintone.clock().advance(Duration.ofMinutes(10));
    return app;
  }

  /** Each message as in {@code change 7@2} or {@code delete 7}. */
  static List<String> story(List<Message> messages) {
    return messages.stream()
        .map(
            message ->
                message.headers().get("kintone.op")
                    + " "
                    + message.keyJson().at("/payload/_id")
                    + (message.isTombstone()
                        ? ""
                        : "@" + message.valueJson().at("/payload/_revision")))
        .toList();
  }
}
