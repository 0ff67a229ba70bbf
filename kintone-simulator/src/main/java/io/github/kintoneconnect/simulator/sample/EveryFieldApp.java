package io.github.kintoneconnect.simulator.sample;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.CalcFormat;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** An app with every field type, and records full of awkward values. */
public final class EveryFieldApp {
  /** The unique text field. */
  public static final String KEY = "key";

  private static final List<String> OPTIONS = List.of("A", "選択肢 2", "a \"quoted\", one", "🍣");
  private static final List<String> TEXTS =
      List.of(
          "",
          "plain",
          "007",
          "=1+1",
          "a\"b\\c",
          "null",
          " padded ",
          "全角　スペース",
          "ﾊﾝｶｸ",
          "𠮷野 🍣👩‍👩‍👧",
          "<b>&amp;</b>",
          "1,234.50",
          "{\"a\": 1}");
  private static final List<String> NUMBERS =
      List.of(
          "",
          "0",
          "-1",
          "0.0001",
          "-0.0001",
          "1.5",
          "10000000",
          "999999999999.9999",
          "-999999999999.9999");
  private static final List<String> DATES =
      List.of(
          "", "1000-01-01", "1582-10-10", "1969-12-31", "1970-01-01", "2024-02-29", "9999-12-31");
  private static final List<String> TIMES = List.of("", "00:00", "09:30", "23:59");
  private static final List<String> DATETIMES =
      List.of(
          "",
          "1900-01-01T00:00:00Z",
          "1969-12-31T23:59:00Z",
          "1970-01-01T00:00:00Z",
          "2024-07-04T15:30:00Z",
          "2038-01-19T03:15:00Z",
          "9999-12-31T23:59:00Z");
  private static final List<String> USERS = List.of("sales-01", "sales-02", "sales-03");
  private static final List<String> CATEGORIES = List.of("国内", "海外");
  private static final List<String> CUSTOMERS = List.of("C-1", "C-2", "C-3");

  private EveryFieldApp() {}

  /** The form without the fields that need a second app, so that one token is enough. */
  public static AppSpec spec(String name) {
    String[] options = OPTIONS.toArray(String[]::new);
    return AppSpec.named(name)
        .statuses("未処理", "処理中", "完了")
        .categories(CATEGORIES.toArray(String[]::new))
        .fields(
            Field.text(KEY).required().unique(),
            Field.text("文字列__1行_").label("文字列 (1行)"),
            Field.textArea("text_area"),
            Field.richText("rich_text"),
            Field.link("link"),
            Field.number("数値"),
            Field.date("date"),
            Field.time("time"),
            Field.dateTime("datetime"),
            Field.dropDown("drop_down", options),
            Field.radio("radio", options),
            Field.checkBox("check_box", options),
            Field.multiSelect("multi_select", options),
            Field.users("users"),
            Field.organizations("organizations"),
            Field.groups("groups"),
            Field.file("files"),
            Field.fieldGroup("box"),
            Field.table(
                "table",
                Field.text("row_text"),
                Field.number("row_number"),
                Field.date("row_date"),
                Field.checkBox("row_choices", options),
                Field.users("row_users"),
                Field.file("row_files"),
                Field.calc("row_calc", "row_number / 2")),
            Field.text("formula_text").formula("key & \"/\" & 数値"),
            Field.calc("calc_number", "100 / 数値"),
            Field.calc("calc_datetime", "datetime").format(CalcFormat.DATETIME),
            Field.calc("calc_date", "date").format(CalcFormat.DATE),
            Field.calc("calc_time", "time + 3600").format(CalcFormat.TIME),
            Field.calc("calc_duration", "time * 3").format(CalcFormat.HOUR_MINUTE));
  }

  /**
   * The form with a lookup, its copy and related records. Writing the lookup also needs the token
   * of {@code customers}.
   */
  public static AppSpec spec(String name, SimulatedApp customers) {
    return spec(name)
        .fields(
            Field.lookup("lookup", customers, "code").copying("name", "lookup_copy"),
            Field.text("lookup_copy"),
            Field.relatedRecords("related", "lookup", customers, "code"));
  }

  /** Creates and fills the app that the lookup reads. */
  public static SimulatedApp createCustomers(KintoneSimulator simulator) {
    SimulatedApp app =
        simulator.createApp(
            "Customers", Field.text("code").required().unique(), Field.text("name"));
    CUSTOMERS.forEach(code -> app.insert(Map.of("code", code, "name", "サンプル顧客 " + code)));
    return app;
  }

  /** The key of the record with this index. Every tenth needs escaping in a query. */
  public static String key(int index) {
    return (index % 10 == 9 ? "鍵\"\\🔑-" : "K-") + index;
  }

  /**
   * Makes records without files or lookups. Each depends only on the seed and its index, and may be
   * changed.
   */
  public static IntFunction<Map<String, Object>> records(long seed) {
    return index -> record(index, new RandomChoices(seed, index));
  }

  /** Adds lookup values to a generator's records, for the form that has the lookup. */
  public static IntFunction<Map<String, Object>> withLookups(
      IntFunction<Map<String, Object>> records) {
    return adding(records, "lookup", index -> index % 4 == 3 ? "" : CUSTOMERS.get(index % 4));
  }

  /** Adds up to two small attachments to each of a generator's records. */
  public static IntFunction<Map<String, Object>> withFiles(
      IntFunction<Map<String, Object>> records) {
    return adding(
        records,
        "files",
        index ->
            List.of(
                    Attachment.text("見積書 " + index + ".txt", "内容 " + index),
                    Attachment.of(
                        "data.bin",
                        "application/octet-stream",
                        new byte[] {0, -1, '\r', '\n', (byte) index}))
                .subList(0, index % 3));
  }

  private static IntFunction<Map<String, Object>> adding(
      IntFunction<Map<String, Object>> records, String code, IntFunction<Object> value) {
    return index -> {
      Map<String, Object> record = records.apply(index);
      record.put(code, value.apply(index));
      return record;
    };
  }

  private static Map<String, Object> record(int index, RandomChoices random) {
    Map<String, Object> record = new LinkedHashMap<>();
    record.put(KEY, key(index));
    record.put("文字列__1行_", random.one(TEXTS));
    record.put("text_area", String.join("\n\t", random.some(TEXTS)));
    record.put("rich_text", random.one(List.of("", "<div><b>太字</b> &amp; \"text\"</div>")));
    record.put(
        "link", random.one(List.of("", "https://example.com/?q=%E6%A4%9C%E7%B4%A2&n=" + index)));
    record.put("数値", number(random));
    record.put("date", random.one(DATES));
    record.put("time", random.one(TIMES));
    record.put("datetime", random.one(DATETIMES));
    record.put("drop_down", random.below(4) == 0 ? "" : random.one(OPTIONS));
    record.put("radio", random.one(OPTIONS));
    record.put("check_box", random.some(OPTIONS));
    record.put("multi_select", random.some(OPTIONS));
    record.put("users", random.some(USERS));
    record.put("organizations", random.some(List.of("sales", "support")));
    record.put("groups", random.some(List.of("everyone", "managers")));
    record.put("Categories", random.some(CATEGORIES));
    record.put(
        "table",
        Stream.generate(
                () ->
                    Map.of(
                        "row_text",
                        random.one(TEXTS),
                        "row_number",
                        number(random),
                        "row_date",
                        random.one(DATES),
                        "row_choices",
                        random.some(OPTIONS),
                        "row_users",
                        random.some(USERS)))
            .limit(random.below(4))
            .toList());
    return record;
  }

  private static String number(RandomChoices random) {
    return random.below(2) == 0
        ? random.one(NUMBERS)
        : BigDecimal.valueOf(random.below(2_000_000) - 1_000_000L, random.below(5)).toPlainString();
  }
}
