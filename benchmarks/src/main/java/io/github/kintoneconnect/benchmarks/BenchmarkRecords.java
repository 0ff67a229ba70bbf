package io.github.kintoneconnect.benchmarks;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The records of every benchmark: 30 fields of a fictional sales app, with values that depend only
 * on a record's index. They are spelt as Kintone returns them, so that results compare as text.
 *
 * @param revised whether one record in a hundred has another amount
 */
record BenchmarkRecords(int size, boolean revised) {
  static final String KEY = "deal_no";

  private static final List<String> STAGES = List.of("見込み", "提案中", "受注", "失注");
  private static final List<String> COMPANIES =
      List.of("株式会社サンプル商事", "架空電機株式会社", "有限会社みほん食品", "テスト物産株式会社", "ダミー運輸株式会社");
  private static final List<Column> COLUMNS = columns();
  static final List<String> CODES = COLUMNS.stream().map(column -> column.field().code()).toList();

  private record Column(Field field, IntFunction<Object> value) {}

  BenchmarkRecords(int size) {
    this(size, false);
  }

  static SimulatedApp emptyApp(KintoneSimulator kintone) {
    return kintone.createApp("案件管理", COLUMNS.stream().map(Column::field).toArray(Field[]::new));
  }

  /** An app of these records, old enough that a source reads each of them once. */
  SimulatedApp seededApp(KintoneSimulator kintone) {
    SimulatedApp app = emptyApp(kintone);
    app.seed(size, this::values);
    kintone.clock().advance(Duration.ofMinutes(10));
    return app;
  }

  /** The same, but with a random half of the ids gone, as after years of deletions. */
  SimulatedApp appWithGaps(KintoneSimulator kintone) {
    List<Integer> indexes = new ArrayList<>(IntStream.range(0, 2 * size).boxed().toList());
    Collections.shuffle(indexes, new Random(1));
    SimulatedApp app = emptyApp(kintone);
    app.seed(indexes.size(), place -> values(indexes.get(place)));
    app.delete(
        IntStream.range(0, indexes.size())
            .filter(place -> indexes.get(place) >= size)
            .mapToLong(place -> place + 1L)
            .toArray());
    kintone.clock().advance(Duration.ofMinutes(10));
    return app;
  }

  /** Strings and lists of strings, by field code. */
  Map<String, Object> values(int index) {
    Map<String, Object> values = new LinkedHashMap<>();
    for (int i = 0; i < COLUMNS.size(); i++) {
      Column column = COLUMNS.get(i);
      values.put(CODES.get(i), column.value().apply(i == 0 ? index : scramble(index * 31 + i)));
    }
    if (revised && index % 100 == 37) {
      values.put("金額1", "-1");
    }
    return values;
  }

  /** A value as a cell of cli-kintone's CSV. */
  static String cell(@Nullable Object value) {
    return value instanceof List<?> items
        ? items.stream().map(String::valueOf).collect(Collectors.joining("\n"))
        : String.valueOf(value);
  }

  Check check(String where) {
    return new Check(this, where);
  }

  void checkStoredIn(SimulatedApp app) {
    Check check = check(app.toString());
    for (SimulatedRecord record : app.records()) {
      Map<String, Object> stored = record.values();
      check.arrived(code -> cell(stored.get(code)));
    }
    check.complete();
  }

  /** Throws unless every record arrives once, with all of its values. */
  static final class Check {
    private final BenchmarkRecords records;
    private final String where;
    private final BitSet seen = new BitSet();

    private Check(BenchmarkRecords records, String where) {
      this.records = records;
      this.where = where;
    }

    void arrived(UnaryOperator<String> cellByCode) {
      String key = cellByCode.apply(KEY);
      int index = Integer.parseInt(key.substring("D-".length()));
      if (index >= records.size() || seen.get(index)) {
        throw new IllegalStateException(where + " has " + key + " once too often");
      }
      seen.set(index);
      records
          .values(index)
          .forEach(
              (code, value) -> {
                String found = cellByCode.apply(code);
                if (!cell(value).equals(found)) {
                  throw new IllegalStateException(
                      where + " has " + found + " for " + code + " of " + key + ", not " + value);
                }
              });
    }

    void complete() {
      if (seen.cardinality() != records.size()) {
        throw new IllegalStateException(
            where + " has " + seen.cardinality() + " of " + records.size() + " records");
      }
    }
  }

  private static List<Column> columns() {
    String[] stages = STAGES.toArray(String[]::new);
    List<Column> columns = new ArrayList<>();
    columns.add(new Column(Field.text(KEY).required().unique(), n -> "D-" + n));
    repeat(columns, 5, "取引先", Field::text, n -> COMPANIES.get(n % COMPANIES.size()));
    repeat(columns, 5, "品番", Field::text, n -> "P-" + Integer.toString(n, 36));
    repeat(columns, 2, "備考", Field::textArea, n -> "請求書は月末締めでお願いします。\n照会番号 " + n);
    repeat(columns, 4, "金額", Field::number, n -> Integer.toString(n % 10_000_000));
    repeat(columns, 3, "単価", Field::number, n -> n % 10_000 + "." + (1 + n % 9));
    repeat(columns, 3, "期日", Field::date, n -> LocalDate.ofEpochDay(20_000 + n % 700).toString());
    repeat(
        columns,
        2,
        "訪問日時",
        Field::dateTime,
        n -> Instant.ofEpochSecond(60L * (29_000_000 + n % 1_000_000)).toString());
    repeat(columns, 3, "確度", code -> Field.dropDown(code, stages), n -> STAGES.get(n % 4));
    repeat(columns, 1, "経過", code -> Field.checkBox(code, stages), n -> STAGES.subList(0, n % 4));
    repeat(columns, 1, "担当者", Field::users, n -> List.of("sales-0" + (1 + n % 3)));
    return List.copyOf(columns);
  }

  private static void repeat(
      List<Column> columns,
      int count,
      String name,
      Function<String, Field> field,
      IntFunction<Object> value) {
    for (int i = 1; i <= count; i++) {
      columns.add(new Column(field.apply(name + i), value));
    }
  }

  /** Unrelated values keep gzip from having an easier time than with real data. */
  private static int scramble(int n) {
    long mixed = n * 0x9E3779B97F4A7C15L;
    return (int) (((mixed ^ (mixed >>> 32)) * 0xBF58476D1CE4E5B9L) >>> 33);
  }
}
