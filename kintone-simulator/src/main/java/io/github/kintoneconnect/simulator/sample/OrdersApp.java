package io.github.kintoneconnect.simulator.sample;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * A Japanese wholesaler's orders, with a unique order number and a table of line items. All names
 * are fictional.
 */
public final class OrdersApp {
  /** The unique order number. */
  public static final String KEY = "受注番号";

  public static final String CUSTOMER = "顧客名";
  public static final String ORDER_DATE = "受注日";

  /** A drop-down of 受付, 出荷準備中, 出荷済 and キャンセル. */
  public static final String STATE = "状況";

  public static final String NOTE = "備考";

  /** The table of 商品名, 単価, 数量 and the calculated 小計. */
  public static final String ITEMS = "明細";

  /** The calculated sum of the line items. */
  public static final String TOTAL = "合計金額";

  private record Product(String name, String price) {}

  private static final List<String> STATES = List.of("受付", "出荷準備中", "出荷済", "キャンセル");
  private static final List<String> DELIVERY = List.of("時間指定", "ギフト包装", "代金引換");
  private static final List<String> CUSTOMERS =
      List.of("株式会社サンプル商事", "架空電機株式会社", "有限会社みほん食品", "テスト物産株式会社", "合同会社れいだい設計", "ダミー運輸株式会社");
  private static final List<String> NOTES =
      List.of("", "", "請求書は月末締めでお願いします。", "裏口の搬入口へ。\n到着前にお電話ください。");
  private static final List<Product> PRODUCTS =
      List.of(
          new Product("コピー用紙 A4 500枚", "480"),
          new Product("ボールペン 黒", "98.5"),
          new Product("トナーカートリッジ", "12800"),
          new Product("クリアファイル 100枚", "1150"),
          new Product("デスクライト", "5980"),
          new Product("段ボール 80サイズ", "72.25"));

  private OrdersApp() {}

  /** The form. Create it twice for an origin and its twin. */
  public static AppSpec spec(String name) {
    return AppSpec.named(name)
        .japanese()
        .fields(
            Field.text(KEY).required().unique(),
            Field.text(CUSTOMER).required().maxLength(100),
            Field.date(ORDER_DATE).required(),
            Field.dateTime("納品予定日時"),
            Field.dropDown(STATE, STATES.toArray(String[]::new)).defaultValue(STATES.get(0)),
            Field.users("担当者"),
            Field.checkBox("配送オプション", DELIVERY.toArray(String[]::new)),
            Field.table(
                ITEMS,
                Field.text("商品名").required(),
                Field.number("単価").minValue(0),
                Field.number("数量").minValue(1),
                Field.calc("小計", "単価 * 数量")),
            Field.calc(TOTAL, "SUM(小計)"),
            Field.textArea(NOTE));
  }

  /** The order number of the record with this index: {@code SO-000001} for 0. */
  public static String key(int index) {
    return String.format(Locale.ROOT, "SO-%06d", index + 1);
  }

  /**
   * Makes orders for {@code SimulatedApp.seed}. Each depends only on the seed and its index, and
   * may be changed.
   */
  public static IntFunction<Map<String, Object>> records(long seed) {
    return index -> order(index, new RandomChoices(seed, index));
  }

  private static Map<String, Object> order(int index, RandomChoices random) {
    LocalDate ordered = LocalDate.of(2025, 4, 1).plusDays(random.below(365));
    Map<String, Object> order = new LinkedHashMap<>();
    order.put(KEY, key(index));
    order.put(CUSTOMER, random.one(CUSTOMERS));
    order.put(ORDER_DATE, ordered.toString());
    order.put(
        "納品予定日時",
        ordered.plusDays(2L + random.below(10)) + "T" + (10 + random.below(8)) + ":00:00+09:00");
    order.put(STATE, random.one(STATES));
    order.put("担当者", List.of("sales-0" + (1 + random.below(3))));
    order.put("配送オプション", random.some(DELIVERY));
    order.put(
        ITEMS,
        Stream.generate(() -> random.one(PRODUCTS))
            .limit(1L + random.below(4))
            .map(
                product ->
                    Map.of(
                        "商品名",
                        product.name(),
                        "単価",
                        product.price(),
                        "数量",
                        Integer.toString(1 + random.below(20))))
            .toList());
    order.put(NOTE, random.one(NOTES));
    return order;
  }
}
