package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.simulator.Editor;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import io.github.kintoneconnect.source.keys.KeyOwner;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.Predicate;

/** The seeded edits of one origin. */
final class RandomOriginEdits {
  /** Below the default {@code settle.lag.ms}. */
  static final Duration LATEST_COMMIT = Duration.ofSeconds(90);

  /** The first records get a third of the edits, so that events of one key meet in a batch. */
  static final int HOT_RECORDS = 5;

  /** Three pages, and so many that few lost edits would be covered up by a later one. */
  static final int FIRST_RECORDS = 1_200;

  private final MirroredApp mirror;
  private final Random random;
  private final IntFunction<Map<String, Object>> orders;
  private final Predicate<KeyOwner> mayLoseKey;
  private final List<KeyOwner> records = new ArrayList<>();
  private final List<String> freedKeys = new ArrayList<>();
  private final List<String> addedFields = new ArrayList<>();
  private final Map<String, Integer> counts = new TreeMap<>();
  private int nextKey = FIRST_RECORDS;
  private int formChanges;
  private int edits;

  RandomOriginEdits(MirroredApp mirror, long seed, Predicate<KeyOwner> mayLoseKey) {
    this.mirror = mirror;
    this.random = new Random(seed);
    this.orders = OrdersApp.records(seed);
    this.mayLoseKey = mayLoseKey;
    mirror.origin().seed(FIRST_RECORDS, orders);
    mirror
        .origin()
        .records()
        .forEach(record -> records.add(new KeyOwner(record.id(), record.text(OrdersApp.KEY), 0)));
  }

  synchronized void step() {
    int kind = random.nextInt(10);
    int place = pick();
    KeyOwner record = records.get(place);
    if (kind < 2) {
      insert();
    } else if (kind < 4 && mayLoseKey.test(record)) {
      mirror.origin().delete(records.remove(place).id());
      freedKeys.add(record.key());
      count("deletes");
    } else if (kind == 4 && mayLoseKey.test(record)) {
      KeyOwner renamed = new KeyOwner(record.id(), unusedKey(), 0);
      mirror.origin().update(record.id(), Map.of(OrdersApp.KEY, renamed.key()));
      records.set(place, renamed);
      freedKeys.add(record.key());
      count("key changes");
    } else {
      editor().update(record.id(), values(record.key()));
      count("edits");
    }
  }

  /** Adds a field and an option, the twin first, and drops an earlier field, the origin first. */
  synchronized void changeForm() {
    String name = "追加" + ++formChanges;
    for (SimulatedApp app : List.of(mirror.twin(), mirror.origin())) {
      app.form().add(Field.text(name)).addOption(OrdersApp.STATE, name);
    }
    addedFields.add(name);
    if (addedFields.size() > 1) {
      String dropped = addedFields.remove(0);
      List.of(mirror.origin(), mirror.twin()).forEach(app -> app.form().remove(dropped));
    }
  }

  synchronized Map<String, Integer> counts() {
    return new TreeMap<>(counts);
  }

  /** A hot record, one of the newest, or any. */
  private int pick() {
    return switch (random.nextInt(6)) {
      case 0, 1 -> random.nextInt(HOT_RECORDS);
      case 2 -> records.size() - 1 - random.nextInt(10);
      default -> random.nextInt(records.size());
    };
  }

  private void insert() {
    String key = unusedKey();
    long id =
        random.nextInt(5) == 0
            ? editor().insertBackdated(Instant.parse("2020-04-01T00:00:00Z"), values(key))
            : editor().insert(values(key));
    records.add(new KeyOwner(id, key, 0));
    count("inserts");
  }

  /** Often the one that another record has just given up. */
  private String unusedKey() {
    return !freedKeys.isEmpty() && random.nextInt(3) == 0
        ? freedKeys.remove(freedKeys.size() - 1)
        : OrdersApp.key(nextKey++);
  }

  private Editor editor() {
    return random.nextInt(10) == 0
        ? mirror
            .origin()
            .committingAfter(Duration.ofMillis(random.nextLong(LATEST_COMMIT.toMillis())))
        : mirror.origin();
  }

  private Map<String, Object> values(String key) {
    Map<String, Object> values = new HashMap<>(orders.apply(FIRST_RECORDS + ++edits));
    values.put(OrdersApp.KEY, key);
    values.put(OrdersApp.NOTE, "編集 " + edits);
    for (String added : addedFields) {
      values.put(added, "値 " + edits);
      values.put(OrdersApp.STATE, added);
    }
    return values;
  }

  private void count(String kind) {
    counts.merge(kind, 1, Integer::sum);
  }
}
