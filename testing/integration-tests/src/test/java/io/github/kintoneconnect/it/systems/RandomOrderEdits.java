package io.github.kintoneconnect.it.systems;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Seeded changes of the tables {@code orders} and {@code order_lines}, as SQL. */
final class RandomOrderEdits {
  private static final List<String> PRODUCTS =
      List.of("ボールペン 黒", "𠮷野の''のり'' 🍣", "A4 \"再生紙\"", "ﾄﾅｰ");

  private final Random random;
  private final List<String> orders = new ArrayList<>();
  private int lastOrder;
  private int lastLine;

  RandomOrderEdits(long seed) {
    this.random = new Random(seed);
  }

  /** Adds an order with three lines. No order number is used twice. */
  String newOrder() {
    String order = "SO-" + ++lastOrder;
    orders.add(order);
    return "INSERT INTO orders VALUES ('%s', '架空電機 %d', date '2026-01-01' + %<d);"
            .formatted(order, lastOrder)
        + newLine(order)
        + newLine(order)
        + newLine(order);
  }

  String next() {
    // The first orders get half of the changes, so that events of one record meet in a batch.
    int place = random.nextInt(random.nextBoolean() ? 5 : orders.size());
    String order = orders.get(place);
    String oneLine =
        "(order_no, line_no) IN (SELECT order_no, line_no FROM order_lines WHERE order_no = '%s' ORDER BY md5(line_no || '%d') LIMIT 1);"
            .formatted(order, random.nextInt());
    return switch (random.nextInt(12)) {
      case 0 -> newOrder();
      case 1 -> "DELETE FROM orders WHERE order_no = '%s';".formatted(orders.remove(place));
      case 2 ->
          "UPDATE orders SET customer = '見本商店 %d' WHERE order_no = '%s';"
              .formatted(random.nextInt(100), order);
      case 3 -> {
        orders.set(place, "SO-" + ++lastOrder);
        yield "UPDATE orders SET order_no = '%s' WHERE order_no = '%s';"
            .formatted(orders.get(place), order);
      }
      case 4, 5 -> newLine(order);
      case 6, 7 -> "DELETE FROM order_lines WHERE " + oneLine;
      case 8 ->
          "UPDATE order_lines SET order_no = '%s' WHERE %s"
              .formatted(orders.get(random.nextInt(orders.size())), oneLine);
      case 9 ->
          "UPDATE order_lines SET unit_price = NULL, line_no = %d WHERE %s"
              .formatted(++lastLine, oneLine);
      default ->
          "UPDATE order_lines SET quantity = %d WHERE %s"
              .formatted(1 + random.nextInt(99), oneLine);
    };
  }

  private String newLine(String order) {
    return "INSERT INTO order_lines VALUES ('%s', %d, '%s', %d * 0.25, %d);"
        .formatted(
            order,
            ++lastLine,
            PRODUCTS.get(random.nextInt(PRODUCTS.size())),
            random.nextInt(10_000),
            1 + random.nextInt(20));
  }
}
