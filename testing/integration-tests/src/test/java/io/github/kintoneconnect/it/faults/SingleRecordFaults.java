package io.github.kintoneconnect.it.faults;

import static io.github.kintoneconnect.simulator.sample.OrdersApp.CUSTOMER;
import static io.github.kintoneconnect.simulator.sample.OrdersApp.KEY;
import static io.github.kintoneconnect.simulator.sample.OrdersApp.NOTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Faults that concern one record of a mirror. Each gets a new record that the random edits leave
 * alone, so that its expected values are known. Each record ends equal in both apps.
 */
final class SingleRecordFaults {
  private static final String KEPT_NOTE = "消えてはいけない備考";

  /** 1.2 MB in UTF-8, which is above the producer's limit. */
  private static final String OVERSIZED_NOTE = "長".repeat(400_000);

  private final MirrorPipeline pipeline;
  private final MirroredApp mirror;

  /** Kintone's error code, by the customer name that only the refused event has. */
  private final Map<String, String> refusedEdits = new HashMap<>();

  private int records;

  private record Order(long id, String key) {
    boolean is(SimulatedRecord record) {
      return record.text(KEY).equals(key);
    }
  }

  SingleRecordFaults(MirrorPipeline pipeline, MirroredApp mirror) {
    this.pipeline = pipeline;
    this.mirror = mirror;
  }

  /** The source cannot emit a note: once because it is hidden, and once because it is too large. */
  void makeFieldsUnavailable() {
    Order hidden = addOrder();
    Order oversized = addOrder();
    awaitMirrored(hidden, oversized);

    mirror.origin().permissions().hideField(NOTE, hidden::is);
    mirror.origin().update(hidden.id(), Map.of(CUSTOMER, "非表示", NOTE, "見えない備考"));
    mirror.origin().update(oversized.id(), Map.of(CUSTOMER, "巨大", NOTE, OVERSIZED_NOTE));
    awaitMirrored(hidden, oversized);
    for (Order order : List.of(hidden, oversized)) {
      assertThat(mirror.twin().find(KEY, order.key()).orElseThrow().text(NOTE))
          .as("The twin's note of " + order + ", while the source cannot emit it")
          .isEqualTo(KEPT_NOTE);
    }

    mirror.origin().permissions().showField(NOTE);
    mirror.origin().update(hidden.id(), Map.of(CUSTOMER, "再表示"));
    mirror.origin().update(oversized.id(), Map.of(NOTE, "短い備考"));
  }

  /** The sink may not edit one record, and one field of another. */
  void denyEdits() {
    Order readOnly = addOrder();
    Order withReadOnlyField = addOrder();
    awaitMirrored(readOnly, withReadOnlyField);

    mirror
        .twin()
        .permissions()
        .denyEdit(readOnly::is)
        .denyFieldEdit(CUSTOMER, withReadOnlyField::is);
    editToBeRefused(readOnly, "CB_NO02");
    editToBeRefused(withReadOnlyField, "GAIA_FU01");
    pipeline.awaitThat(
        "the refused edits to be dead letters",
        () -> differencesFrom(pipeline.deadLetters()).isEmpty());

    mirror.twin().permissions().allowEdit().allowFieldEdit(CUSTOMER);
    for (Order order : List.of(readOnly, withReadOnlyField)) {
      mirror.origin().update(order.id(), Map.of(CUSTOMER, "許可済み"));
    }
  }

  /** Whether this is one of the edits that the twin refused, with Kintone's code as its reason. */
  boolean expects(Message letter) {
    if (letter.headers().containsKey(BadEvents.HEADER)) {
      return false;
    }
    String code = refusedEdits.get(customerIn(letter));
    return code != null && BadEvents.reasonOf(letter).contains(code);
  }

  /** The refused edits that have no dead letter. */
  List<String> differencesFrom(List<Message> letters) {
    List<String> missing = new ArrayList<>(refusedEdits.keySet());
    missing.removeAll(
        letters.stream().filter(this::expects).map(SingleRecordFaults::customerIn).toList());
    return missing.stream()
        .map(edit -> "The edit " + edit + " has no dead letter with " + refusedEdits.get(edit))
        .toList();
  }

  private void editToBeRefused(Order order, String code) {
    String customer = "拒否 " + order.key();
    refusedEdits.put(customer, code);
    mirror.origin().update(order.id(), Map.of(CUSTOMER, customer));
  }

  private Order addOrder() {
    String key = "FAULT-" + ++records;
    Map<String, Object> values = OrdersApp.records(1).apply(records);
    values.putAll(Map.of(KEY, key, NOTE, KEPT_NOTE));
    return new Order(mirror.origin().insert(values), key);
  }

  /** Waits until the twin has each order with the origin's customer name. */
  private void awaitMirrored(Order... orders) {
    for (Order order : orders) {
      String customer = mirror.origin().record(order.id()).text(CUSTOMER);
      pipeline.awaitThat(
          "the twin to have " + order + " with " + customer,
          () ->
              mirror
                  .twin()
                  .find(KEY, order.key())
                  .filter(record -> record.text(CUSTOMER).equals(customer))
                  .isPresent());
    }
  }

  private static String customerIn(Message letter) {
    return letter.valueJson().path(CUSTOMER).asText();
  }
}
