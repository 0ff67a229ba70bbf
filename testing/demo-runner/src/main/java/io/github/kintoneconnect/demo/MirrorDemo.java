package io.github.kintoneconnect.demo;

import io.github.kintoneconnect.cluster.ClusterException;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.LoopbackPorts;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.TopicReader;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Mirrors a simulated orders app into a second app, and shows edits and a bad event arriving. */
final class MirrorDemo {
  private static final int ORDERS = 1_000;
  private static final String TOPIC = "kintone.1";
  private static final String DEAD_LETTERS = "kintone.1.dead-letters";
  private static final String EVENTS = "kintone-events";
  private static final String ORDERS_TOKEN = "orders-token";
  private static final String MIRROR_TOKEN = "twin-token";
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  private final DemoCluster demoCluster;
  private final DemoOutput output;
  private final String webhookSecret = UUID.randomUUID().toString();
  private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp orders = kintone.createApp(OrdersApp.spec("受注管理").id(1));
  private final SimulatedApp mirror = kintone.createApp(OrdersApp.spec("受注管理 (ミラー)").id(2));
  private final List<Connector> connectors = new ArrayList<>();

  MirrorDemo(DemoCluster demoCluster, DemoOutput output) {
    this.demoCluster = demoCluster;
    this.output = output;
  }

  /** Returns whether the apps agree. Unless it is to run once, it returns only if they do not. */
  boolean run(boolean once) {
    fillOrders();
    DemoCluster.Cluster cluster =
        demoCluster.start(
            Map.of(
                "KINTONE_API_TOKEN",
                ORDERS_TOKEN,
                "KINTONE_SECOND_TOKEN",
                MIRROR_TOKEN,
                "KINTONE_WEBHOOK_SECRET",
                webhookSecret));
    deploy(cluster);
    awaitCopy();
    edit(cluster.topics());
    sendBadEvent(cluster.topics());
    boolean agreed = compare();
    if (agreed && !once) {
      invite(cluster);
      follow(cluster.topics());
    }
    return agreed;
  }

  private void fillOrders() {
    output.step("Starting a simulated Kintone");
    orders.newToken(ORDERS_TOKEN, Permission.values());
    mirror.newToken(MIRROR_TOKEN, Permission.values());
    // Dated yesterday, like the records of an app that is in use.
    kintone.clock().advance(Duration.ofDays(-1));
    orders.seed(ORDERS, OrdersApp.records(1));
    kintone.clock().advance(Duration.ofDays(1));
    output.detail(
        kintone.baseUrl()
            + ": app 1 ("
            + orders.name()
            + ") has "
            + orders.size()
            + " orders, and app 2 is empty");
  }

  private void deploy(DemoCluster.Cluster cluster) {
    output.step(
        "Posting webhook.json, mirror-source.json and mirror-sink.json of config-examples/");
    cluster.topics().create(TOPIC, 1, DemoCluster.COMPACTED);
    cluster.topics().create(EVENTS, 1);
    int port = LoopbackPorts.startOnFree(LoopbackPorts.ANY, free -> free);
    connectors.add(cluster.deploy("webhook.json", Map.of("webhook.port", Integer.toString(port))));
    orders.addWebhook(URI.create("http://127.0.0.1:" + port + "/kintone/" + webhookSecret));
    Map<String, String> local =
        Map.of("kintone.base.url", kintone.baseUrl(), "kintone.daily.request.budget", "0");
    Map<String, String> source = new HashMap<>(local);
    source.putAll(
        Map.of(
            "poll.interval.ms",
            "600000",
            "signal.topics",
            EVENTS,
            "signal.kafka.bootstrap.servers",
            cluster.broker().bootstrapServers()));
    connectors.add(cluster.deploy("mirror-source.json", source));
    connectors.add(cluster.deploy("mirror-sink.json", local));
    output.detail("app 1 -> compacted topic " + TOPIC + " -> app 2");
    output.detail(
        "app 1's webhooks -> topic "
            + EVENTS
            + " -> the source, which polls only every 10 minutes");
  }

  private void awaitCopy() {
    output.step("Copying the orders");
    for (int copied = 0; copied < ORDERS; ) {
      int before = copied;
      await("more orders in app 2", () -> mirror.size() > before);
      copied = mirror.size();
      output.detail(
          copied
              + " of "
              + ORDERS
              + " in app 2, after "
              + mirror.usage().countedRequests()
              + " requests to it");
    }
  }

  private void edit(Topics topics) {
    output.step("Editing app 1. Each webhook wakes the source");
    String edited = OrdersApp.key(0);
    orders
        .as("sales-01")
        .update(
            orders.find(OrdersApp.KEY, edited).orElseThrow().id(),
            Map.of(OrdersApp.NOTE, "至急でお願いします"));
    showWebhook(topics);
    await("the edit", () -> mirrorText(edited, OrdersApp.NOTE).equals("至急でお願いします"));
    output.detail(
        "changed "
            + edited
            + " -> app 2 has "
            + OrdersApp.NOTE
            + " = "
            + mirrorText(edited, OrdersApp.NOTE));

    String added = OrdersApp.key(ORDERS);
    orders.as("sales-02").insert(OrdersApp.records(1).apply(ORDERS));
    await("the new order", () -> mirror.find(OrdersApp.KEY, added).isPresent());
    output.detail(
        "added   " + added + " -> app 2 has it, for " + mirrorText(added, OrdersApp.CUSTOMER));

    String deleted = OrdersApp.key(1);
    orders.delete(orders.find(OrdersApp.KEY, deleted).orElseThrow().id());
    await("the deletion", () -> mirror.find(OrdersApp.KEY, deleted).isEmpty());
    output.detail("deleted " + deleted + " -> gone from app 2");
  }

  private void showWebhook(Topics topics) {
    Message webhook = topics.await(EVENTS, 1).get(0);
    Message change = topics.await(TOPIC, ORDERS + 1).get(ORDERS);
    output.detail(
        String.format(
            Locale.ROOT,
            "webhook %s of record %s -> %,d ms later, the source has read it into %s",
            webhook.headers().get("kintone.event"),
            webhook.headers().get("kintone.record.id"),
            Duration.between(webhook.timestamp(), change.timestamp()).toMillis(),
            TOPIC));
  }

  private void sendBadEvent(Topics topics) {
    output.step("Sending a bad event to " + TOPIC);
    String event = "{\"受注番号\": \"SO-000003\", \"状況\": \"紛失\"}";
    output.detail(event);
    // A compacted topic takes no message without a key.
    topics.send(TOPIC, "{\"受注番号\": \"SO-000003\"}", event);
    await("the dead letter", () -> !topics.readAll(DEAD_LETTERS).isEmpty());
    output.detail("It alone went to " + DEAD_LETTERS + ", with this reason:");
    output.detail(reason(topics.readAll(DEAD_LETTERS).get(0)));
  }

  private boolean compare() {
    output.step("Comparing the apps, field by field");
    List<String> differences = orders.differencesFrom(mirror, OrdersApp.KEY);
    differences.forEach(output::detail);
    output.detail(
        differences.isEmpty()
            ? "They agree: " + mirror.size() + " orders in each."
            : "They differ.");
    return differences.isEmpty();
  }

  private void invite(DemoCluster.Cluster cluster) {
    output.say(
        """

        Everything is still running. In another terminal:

          # Edit an order in app 1
          curl -X PUT KINTONE/k/v1/record.json -H 'X-Cybozu-API-Token: orders-token' -H 'Content-Type: application/json' \\
            -d '{"app": 1, "id": 1, "record": {"備考": {"value": "hello"}}}'

          # See it in app 2
          curl 'KINTONE/k/v1/record.json?app=2&id=1' -H 'X-Cybozu-API-Token: twin-token'

          # Ask Connect how the connectors are
          curl 'CONNECT/connectors?expand=status'

        Kafka clients can use BROKER. New messages show below. Ctrl-C stops everything.
        """
            .replace("KINTONE", kintone.baseUrl())
            .replace(
                "CONNECT", cluster.worker().url().resolve("/").toString().replaceFirst("/$", ""))
            .replace("BROKER", cluster.broker().bootstrapServers()));
  }

  private void follow(Topics topics) {
    try (TopicReader changes = topics.follow(TOPIC);
        TopicReader deadLetters = topics.follow(DEAD_LETTERS)) {
      changes.readToEnd();
      deadLetters.readToEnd();
      while (true) {
        for (Message change : changes.poll(Duration.ofMillis(500))) {
          output.detail(
              Objects.requireNonNullElse(change.headers().get("kintone.op"), "event")
                  + " "
                  + change.keyText());
        }
        deadLetters
            .poll(Duration.ofMillis(500))
            .forEach(letter -> output.detail("dead letter: " + reason(letter)));
        connectors.forEach(DemoCluster::requireHealthy);
      }
    }
  }

  private String mirrorText(String key, String field) {
    return mirror.find(OrdersApp.KEY, key).map(order -> order.text(field)).orElse("");
  }

  private static String reason(Message deadLetter) {
    return String.valueOf(deadLetter.headers().get("__connect.errors.exception.message"));
  }

  private void await(String what, BooleanSupplier arrived) {
    long start = System.nanoTime();
    while (!arrived.getAsBoolean()) {
      connectors.forEach(DemoCluster::requireHealthy);
      if (System.nanoTime() - start > TIMEOUT.toNanos()) {
        throw new ClusterException(
            "Waited " + TIMEOUT.toSeconds() + " s in vain for " + what + ". See the worker's log.");
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
    }
  }
}
