package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads a number from text, also as ledgers and invoices write it: ¥1,200, ▲1,200, 1.5万円. */
final class AmountParser {
  /** Commas only in threes, and never after a lone zero: 1,5 and 0,125 are decimal commas. */
  private static final Pattern USUAL =
      Pattern.compile(
          "[+-]?((\\d+|[1-9]\\d{0,2}(,\\d{3})+)(\\.\\d*)?|\\.\\d+)([eE][+-]?\\d{1,9})?");

  /** Not all of ISO 4217, whose KGS, CUP and TOP are more often something else beside a number. */
  private static final String CURRENCY_CODES =
      "JPY|USD|EUR|GBP|CNY|RMB|KRW|TWD|HKD|SGD|AUD|NZD|CAD|CHF|THB|VND|INR|IDR|MYR|PHP";

  /** Shift_JIS has the yen sign in the place of the backslash. */
  private static final String CURRENCY =
      "(?:US|AU?|CA?|HK|NT|NZ|S)\\$|(?:JP|CN)[¥￥]|[\\p{Sc}\\\\&&[^¢￠]]|" + CURRENCY_CODES;

  private static final String SIGN = "[-+▲△▼▽" + NarrowText.DASHES + "]|マイナス";
  private static final Pattern AMOUNT =
      Pattern.compile(
          "(?<sign>%1$s)? ?(?<before>金 ?[¥￥\\\\]?|%2$s)? ?(?<innerSign>%1$s)? ?(?<number>.+?) ?(?<after>[円圓]|yen|米?ドル|ユーロ|元|%2$s)?(?<end> ?也|\\.?[-%3$s])?"
              .formatted(SIGN, CURRENCY, NarrowText.DASHES),
          Pattern.CASE_INSENSITIVE);

  private static final Pattern YEN = Pattern.compile("(?i)[金円圓¥￥\\\\]|JPY|yen");
  private static final Pattern POINT_GROUPING_CURRENCY =
      Pattern.compile("(?i)[€₫]|EUR|ユーロ|VND|IDR");
  private static final Pattern ONE_POINT_GROUP = Pattern.compile("[1-9]\\d{0,2}\\.\\d{3}");

  /** In speech, 1万5 is 15,000 and 1億2000 is 120,000,000. */
  private static final Pattern UNIT_LEFT_OUT = Pattern.compile(".*(万 ?[1-9]|[億兆][^万億]+)");

  private static final Pattern DECIMAL_COMMA = Pattern.compile("[+-]?[\\d. ]*\\d,\\d+");
  private static final Pattern BASE64 =
      Pattern.compile("([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{4}|[A-Za-z0-9+/]{3}=|[A-Za-z0-9+/]{2}==)");

  private AmountParser() {}

  static BigDecimal parse(JsonNode value) {
    String text = NarrowText.of(value);
    if (USUAL.matcher(text).matches()) {
      return new BigDecimal(text.replace(",", ""));
    }
    Matcher amount = AMOUNT.matcher(text);
    BigDecimal size = amount.matches() ? KanjiNumerals.parse(amount.group("number")) : null;
    if (size == null) {
      throw notANumber(value, text);
    }
    String currency = part(amount, "before") + part(amount, "after");
    requireOneSize(value, amount.group("number"), currency, size);
    return isNegative(value, amount, currency, size) ? size.negate() : size;
  }

  private static void requireOneSize(
      JsonNode value, String number, String currency, BigDecimal size) {
    if (POINT_GROUPING_CURRENCY.matcher(currency).find()
        && ONE_POINT_GROUP.matcher(number).matches()) {
      throw twoMeanings(value, number, number.replace(".", ""));
    } else if (currency.isEmpty()
        && UNIT_LEFT_OUT.matcher(KanjiNumerals.withAsciiDigits(number)).matches()) {
      throw twoMeanings(
          value, size.toPlainString(), "a larger number whose last unit is left out, as in speech");
    }
  }

  private static boolean isNegative(
      JsonNode value, Matcher amount, String currency, BigDecimal size) {
    String end = part(amount, "end").replace("也", "").strip();
    List<String> signs =
        Stream.of(part(amount, "sign"), part(amount, "innerSign"), end)
            .filter(sign -> !sign.isEmpty())
            .toList();
    if (signs.size() > 1) {
      throw BadEventException.of(value, "is not a number: it has two signs. Keep one.");
    } else if (!end.isEmpty() && (!end.equals("-") || YEN.matcher(currency).find())) {
      throw twoMeanings(
          value,
          "-" + size.toPlainString(),
          size.toPlainString() + " with the dash that closes an amount on a receipt");
    }
    return !signs.isEmpty() && !signs.get(0).equals("+");
  }

  private static BadEventException notANumber(JsonNode value, String text) {
    if (text.endsWith("%")) {
      String percent = text.substring(0, text.length() - 1).strip();
      BigDecimal number = KanjiNumerals.parse(percent.replaceFirst("^[-+]", ""));
      if (number != null) {
        BigDecimal signed = percent.startsWith("-") ? number.negate() : number;
        return twoMeanings(value, signed.toPlainString(), signed.movePointLeft(2).toPlainString());
      }
    } else if (text.startsWith("(") && text.endsWith(")")) {
      Matcher inside = AMOUNT.matcher(text.substring(1, text.length() - 1));
      BigDecimal number = inside.matches() ? KanjiNumerals.parse(inside.group("number")) : null;
      if (number != null) {
        return twoMeanings(
            value, "-" + number.toPlainString() + ", as in accounts,", number.toPlainString());
      }
    } else if (DECIMAL_COMMA.matcher(text).matches()) {
      String digits = text.replace(".", "").replace(" ", "");
      return twoMeanings(
          value, digits.replace(',', '.'), digits.replace(",", "") + " with a misplaced comma");
    } else if (BASE64.matcher(text).matches()) {
      return BadEventException.mismatch(
          UserText.quote(text)
              + " is not a number. If it is a Decimal that JsonConverter wrote without its schema, set decimal.format=NUMERIC on the producer's converter.");
    }
    return BadEventException.of(
        value,
        "is not a number. Write it like 1234.5 or 1,234.5, with a point before the decimals.");
  }

  private static BadEventException twoMeanings(JsonNode value, String one, String other) {
    return BadEventException.of(
        value,
        "is not a number with one meaning: it could be "
            + one
            + " or "
            + other
            + ". Send the one that is meant, like 1234.5 or -1200.");
  }

  private static String part(Matcher amount, String group) {
    return Objects.requireNonNullElse(amount.group(group), "");
  }
}
