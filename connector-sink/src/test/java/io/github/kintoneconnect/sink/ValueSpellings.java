package io.github.kintoneconnect.sink;

import static io.github.kintoneconnect.sink.ValuesTest.row;

import io.github.kintoneconnect.sink.ValuesTest.Typed;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.junit.jupiter.params.provider.Arguments;

/** How people and other programs write values, as cases for {@link ValuesTest}. */
final class ValueSpellings {
  private ValueSpellings() {}

  static Stream<Arguments> accepted() {
    return Stream.of(
        texts(
            "number",
            "1200",
            "¥1,200|￥１，２００|\\1,200|1,200円|金1,200円也|$1,200.00|US$ 1200|JPY 1,200|1200 jpy|1 200|1\u202f200|1'200|千二百|一二〇〇|金壱阡弐佰圓也|1.2千円|0.12万|€1,200"),
        texts(
            "number",
            "-1200",
            "▲1,200|△ 1,200円|-¥1,200|¥-1,200|▲¥1,200|–1200|‐1200|ー１２００|1,200-|$1,200-|マイナス1200"),
        texts("number", "120003000", "1億2,000万3,000|一億二千万三千|1億 2000万 3000円|120,003千円|120.003百万円"),
        texts("number", "-1200", "▼1,200|▽1,200円|\u200e-1,200"),
        texts("number", "1200", "1,200 yen"),
        texts(
            "datetime",
            "2024-07-05T06:30:00Z",
            "2024-07-05:15:30:00.000000|2024-07-05-15.30.00.000000|\u200e2024\u200e年\u200e7\u200e月\u200e5\u200e日 \u200f\u200e15:30"),
        texts("number", "10005", "1万5円|一万〇五"),
        texts(
            "date",
            "2024-07-05",
            "令和6年7月5日|令和 ６年 ７月 ５日|令和六年七月五日|㋿6年7月5日|令6.7.5|R6.7.5|r06/07/05|Ｒ６－７－５|R060705|二〇二四年七月五日|二千二十四年七月五日|西暦2024年7月5日|2024(令和6)年7月5日|令和6年(2024年)7月5日"),
        texts(
            "date",
            "2024-07-05",
            "2024年7月5日(金)|2024年7月5日（金曜日）|2024年7月5日 金曜|2024/7/5㈮|2024-07-05 Fri|2024/7/5(金・祝)|2024.7.5|2024. 7. 5.|2024 07 05|2024‐07‐05|2024년 7월 5일|2024-W27-5|2024-07-05+09:00"),
        texts(
            "date",
            "2024-07-05",
            "July 5, 2024|Jul. 5th 2024|5 July 2024|the 5th of July, 2024|05-JUL-2024|05Jul2024|2024-Jul-05|Friday, July 5, 2024|Thu, 04 Jul 2024 15:30:00 GMT"),
        texts("date", "2024-07-07", "2024/7/7 日|2024年7月7日日曜日|2024/7/7(日)|07/07/2024"),
        texts("date", "2024-07-31", "31/07/2024|7/31/2024|31.7.2024|2024年7月末日|二〇二四年七月卅一日"),
        texts("date", "2019-05-01", "令和元年5月1日|R1.5.1|R元.5.1"),
        texts("date", "1989-01-07", "昭和64年1月7日|S64.1.7|㍼六十四年一月七日"),
        row("date", "2069-12-31", 36_524),
        row("date", "9999-12-31", 2_932_896, 253_402_214_400_000L),
        row("date", "1960-01-01", -3_653),
        row("datetime", "9999-12-31T00:00:00Z", 253_402_214_400_000L),
        texts(
            "time",
            "15:30",
            "3:30 PM|3:30pm|03:30:15 p.m.|3.30 PM|PM 3:30|午後3時30分|午後三時半|午後 3:30|15時半|午後15時30分|１５時３０分１５秒|15:30 JST|6:30 UTC|15:30 Asia/Tokyo|15:30(日本時間)"),
        texts("time", "12:00", "正午|noon|12 PM|12:00 pm|午後0時|12時"),
        texts("time", "00:00", "24:00|24時|12:00 AM|午前零時|midnight"),
        texts(
            "datetime",
            "2024-07-05T06:30:00Z",
            "令和6年7月5日(金) 午後3時30分|2024年7月5日午後3時半|R6.7.5 15:30|July 5, 2024 at 3:30 PM|Jul  5 2024  3:30PM|Fri, 05 Jul 2024 06:30:00 GMT|Fri, 5 Jul 2024 01:30:00 -0500|Fri Jul 05 15:30:00 JST 2024|Fri Jul  5 15:30:00 2024|Fri Jul 05 2024 15:30:00 GMT+0900 (日本標準時)|05/Jul/2024:15:30:00 +0900|05-JUL-2024 03.30.00.000000 PM"),
        texts(
            "datetime",
            "2024-07-05T06:30:00Z",
            "20240705T063000Z|20240705153000|202407051530|20240705 1530|2024-07-05 15:30:00 +0900 JST|2024-07-05 15:30 GMT+9|2024-07-05 02:30 EDT|2024-07-05T02:30[America/New_York]|2024-07-05 12:00:00+05:30|2024-07-05 15:30 日本時間"),
        texts(
            "datetime",
            "2024-07-05T15:00:00Z",
            "2024-07-05 24:00|2024-07-05T24:00:00+09:00|2024年7月5日24時"),
        texts("datetime", "2024-07-05T16:30:00Z", "2024年7月5日 25時30分"),
        texts("size", "1～10名", "1〜10名|1~10名|１∼１０名"),
        texts("size", "Ａ－１", "Ａ−１|A-1"),
        texts("size", "￥100", "¥100|\\100"),
        texts("size", "a∥b", "a‖b"),
        texts("size", "東―西", "東—西"),
        texts("size", "2~3", "2~3"),
        texts("size", "2～3", "2～3"),
        texts("many", List.of("赤", "Blue"), "赤\nBlue|赤\r\nblue\r\n|赤\n\nBlue"),
        texts("many", List.of("[x]"), "[x]\n[x]"),
        texts(
            "users",
            List.of("sales-01", "sales-02"),
            "sales-01\nsales-02|sales-01\r\nsales-02\r\n"),
        row("agreed", List.of("同意する"), true, "TRUE", 1, "Y", "on", "✓", "はい", "同意する"),
        row("agreed", List.of(), false, "false", 0, "no", "N", "off"),
        texts("refusal", List.of("No"), "No|no"));
  }

  static Stream<Arguments> refused() {
    return Stream.of(
        texts("number", "could be 12 or 0.12", "12%|１２％"),
        texts("number", "could be -1200, as in accounts, or 1200", "(1,200)|(¥1,200)"),
        texts("number", "could be -1200 or 1200", "¥1,200-|1,200.-|1,200円ー"),
        texts("number", "could be 1.200 or 1200", "€1.200"),
        texts("number", "could be 1.5 or 15", "1,5"),
        texts("number", "last unit is left out", "1万5|1億2000"),
        texts("number", "two signs", "▲-1200|-1200-"),
        texts(
            "number",
            "is not a number",
            "万|円|1万20000|1.5万300|1万1億|12 34|1,200 300|100-200|約100|5 KGS|50¢"),
        row("date", "a spreadsheet's day number for 2024-07-05", 45_478, 45_478.396, "45478"),
        row("datetime", "a spreadsheet's day number for 2024-07-05", 45_478, 45_478.396),
        row(
            "date",
            "the digits of 2024-07-05",
            20_240_705,
            new Typed(Schema.INT32_SCHEMA, 20_240_705),
            new Typed(Schema.INT64_SCHEMA, 20_240_705_093_000L)),
        row(
            "date",
            "days since 1970",
            36_525,
            240_705,
            202_407,
            99_991_231,
            new Typed(SchemaBuilder.int32().name("io.debezium.time.Date").build(), 20_240_705)),
        row(
            "datetime",
            "seconds since 1970",
            1_720_139_400L,
            1_720_139_400.5,
            "1720139400",
            253_402_300_799L,
            -62_135_596_800L),
        row("datetime", "unit", 4_102_444_800_000L, 86_400_000_000_000L, 99_991_231_235_959L),
        row("time", "the digits of 15:30", 1530, "1530", 153_000),
        row("time", "unit", 0.396, 9.5, "9.30", 120_000, 60_000),
        row(
            "time",
            "the unit that its schema names",
            new Typed(SchemaBuilder.int64().name("io.debezium.time.MicroTime").build(), -1L)),
        texts("date", "2024-05-07 or 2024-07-05", "05/07/2024|5.7.2024"),
        texts("date", "2006 or 2005", "06/07/05|06-Jul-05"),
        texts("date", "in 2006, in another century, or in year 6 of an era", "6年7月5日"),
        texts("date", "has no year", "7月5日|12月31日(火)"),
        texts("date", "has no day", "2024年7月|2024-07"),
        texts("date", "Send null", "0000-00-00|0000-00-00 00:00:00|00000000|0001-01-01"),
        texts("date", "is a Friday, not a Saturday", "2024年7月5日(土)|Sat, 5 Jul 2024"),
        texts("date", "is in Reiwa, not in Heisei", "平成31年5月1日|H36.7.5"),
        texts("date", "is in Heisei, not in", "令和元年4月30日|昭和64年1月8日|令和0年7月5日"),
        texts("date", "lunar calendar", "明治5年1月1日"),
        texts("date", "two years", "2023(令和6)年7月5日"),
        texts("date", "2023-02 has the days 1 to 28", "令和5年2月29日|Feb 29, 2023|29/02/2023"),
        texts("date", "2024-07-05 or 2024-07-06", "2024-07-05 24:00"),
        texts(
            "date",
            "year first",
            "7月5日|July 2024|令和6年7月|2024年7月5日〜7日|2024/7/5頃|金曜日|2024-07-05 +10 days|1720139400000"),
        texts("time", "00:30 or 12:30", "午前12時30分|午後12:30"),
        texts("time", "does not exist", "15:30 AM|午前13時|25:00|9:30:61|9:30:00+19:00"),
        texts("time", "range", "9:30〜11:00|9時-11時|9時から|9 AM-11|09:30:00–11:00"),
        texts("time", "is not a time", "3時間|3時間30分|2024-07-05|午後|9:30+1"),
        texts("datetime", "China (+08:00) or in the central United States", "2024-07-05 09:30 CST"),
        texts("datetime", "not a known time zone", "2024-07-05 09:30 Mars/Olympus"),
        texts("size", "could be \"2～3\" or \"2~3\"", "2〜3"),
        texts("many", "one label or a list", "赤,Blue|赤、Blue"),
        texts("one", "the field takes one", "赤\nBlue"),
        row("many", "is not an option", true),
        row("refusal", "is not an option", true, "yes"));
  }

  private static Arguments texts(String field, Object outcome, String inputs) {
    return row(field, outcome, (Object[]) inputs.split("\\|"));
  }
}
