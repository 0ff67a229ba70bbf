package io.github.kintoneconnect.demo;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.TopicReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Prints a real app's records and changes. It deploys only the source, which never writes. */
final class RealAppDemo {
  private static final List<String> VARIABLES =
      List.of("KINTONE_BASE_URL", "KINTONE_API_TOKEN", "KINTONE_APP");
  private static final String TOPIC = "demo-stream";

  private final DemoCluster demoCluster;
  private final DemoOutput output;

  RealAppDemo(DemoCluster demoCluster, DemoOutput output) {
    this.demoCluster = demoCluster;
    this.output = output;
  }

  static boolean isAskedFor(Map<String, String> environment) {
    return missing(environment).size() < VARIABLES.size();
  }

  /** Why these variables and options do not go together, if they do not. */
  static Optional<String> misuse(Map<String, String> environment, boolean once) {
    if (!isAskedFor(environment)) {
      return Optional.empty();
    }
    if (!missing(environment).isEmpty()) {
      return Optional.of(
          "To stream a real app, also set "
              + String.join(" and ", missing(environment))
              + ". For the simulated one, unset "
              + String.join(", ", VARIABLES)
              + ".");
    }
    if (!app(environment).matches("[1-9]\\d{0,17}")) {
      return Optional.of("KINTONE_APP must be one app's id: the number after /k/ in its address.");
    }
    return once
        ? Optional.of(
            "--once compares two simulated apps. Leave it out to stream your app, or unset "
                + String.join(", ", VARIABLES)
                + ".")
        : Optional.empty();
  }

  private static List<String> missing(Map<String, String> environment) {
    return VARIABLES.stream().filter(name -> environment.getOrDefault(name, "").isBlank()).toList();
  }

  /** Runs until Ctrl-C, or until the connector fails. */
  void run(Map<String, String> environment) {
    DemoCluster.Cluster cluster = demoCluster.start(Map.of());
    String app = app(environment);
    output.step("Deploying config-examples/source-json.json for app " + app + ", read-only");
    cluster.topics().create(TOPIC, 1, DemoCluster.COMPACTED);
    Connector source =
        cluster.deploy(
            "source-json.json",
            Map.of(
                "kintone.base.url",
                environment.getOrDefault("KINTONE_BASE_URL", ""),
                "kintone.guest.space.id",
                environment.getOrDefault("KINTONE_GUEST_SPACE_ID", ""),
                "kintone.apps",
                app,
                "kintone.app." + app + ".topic",
                TOPIC));

    output.step("Its records, then its changes as the source polls every 30 s. Ctrl-C stops.");
    try (TopicReader reader = cluster.topics().follow(TOPIC)) {
      while (true) {
        for (Message message : reader.poll(Duration.ofSeconds(1))) {
          output.say(
              message.headers().get("kintone.op")
                  + " "
                  + (message.isTombstone() ? message.keyText() : message.valueText()));
        }
        DemoCluster.requireHealthy(source);
      }
    }
  }

  private static String app(Map<String, String> environment) {
    return environment.getOrDefault("KINTONE_APP", "").strip();
  }
}
