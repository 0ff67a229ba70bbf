package io.github.kintoneconnect.it.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Events that no state of the twin can take, sent among the source's under the busiest keys. */
final class BadEvents {
  /** Numbers a bad event. Connect copies it to the dead letter. */
  static final String HEADER = "bad.event";

  /** In the value, KEY is the order number. */
  private record Kind(String value, String cause) {}

  private static final List<Kind> KINDS =
      List.of(
          new Kind("{'受注番号':'KEY','顧客名':", "serialization error"),
          new Kind("['KEY']", "is not an object"),
          order("'明細':[{'商品名':'品','単価':'12abc'}]", "12abc"),
          order("'状況':'紛失'", "紛失"),
          // Only the server sees this one. It rolls the call back, and names no record.
          order("'担当者':['nobody']", "GAIA_IL26"));

  private final Topics topics;
  private final List<MirroredApp> mirrors;
  private final Random random;
  private final Map<String, Kind> sent = new ConcurrentHashMap<>();

  BadEvents(Topics topics, List<MirroredApp> mirrors, long seed) {
    this.topics = topics;
    this.mirrors = mirrors;
    this.random = new Random(seed);
  }

  void sendOne() {
    String key = OrdersApp.key(random.nextInt(2 * RandomOriginEdits.HOT_RECORDS));
    Kind kind = KINDS.get(sent.size() % KINDS.size());
    Kind event = new Kind(kind.value().replace("KEY", key).replace('\'', '"'), kind.cause());
    String number = Integer.toString(sent.size() + 1);
    ProducerRecord<byte[], byte[]> message =
        Topics.message(
            mirrors.get(random.nextInt(mirrors.size())).topic(),
            "{\"" + OrdersApp.KEY + "\":\"" + key + "\"}",
            event.value());
    message.headers().add(HEADER, number.getBytes(UTF_8));
    topics.send(List.of(message));
    sent.put(number, event);
  }

  int count() {
    return sent.size();
  }

  /** Each bad event must be there with its bytes and its cause, once or more, and nothing else. */
  List<String> differencesFrom(List<Message> letters) {
    List<String> differences = new ArrayList<>();
    Set<String> missing = new TreeSet<>(sent.keySet());
    for (Message letter : letters) {
      String number = letter.headers().getOrDefault(HEADER, "");
      String reason = reasonOf(letter);
      Kind event = sent.get(number);
      missing.remove(number);
      if (event == null) {
        differences.add("The good event " + letter.keyText() + " is a dead letter: " + reason);
      } else if (!event.value().equals(letter.valueText()) || !reason.contains(event.cause())) {
        differences.add(event + " became the dead letter " + letter.valueText() + ": " + reason);
      }
    }
    missing.forEach(
        it -> differences.add("Bad event " + it + " has no dead letter: " + sent.get(it)));
    return differences;
  }

  static String reasonOf(Message letter) {
    return String.valueOf(letter.headers().get("__connect.errors.exception.message"));
  }

  private static Kind order(String badField, String cause) {
    return new Kind("{'受注番号':'KEY','顧客名':'不良','受注日':'2026-04-01'," + badField + "}", cause);
  }
}
