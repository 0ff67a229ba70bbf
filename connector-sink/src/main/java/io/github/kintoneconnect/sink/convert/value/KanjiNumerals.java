package io.github.kintoneconnect.sink.convert.value;

import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers written with kanji digits or units: 二〇二四, 千二百, 壱萬, 1.5万, 1億2,000万. */
final class KanjiNumerals {
  private static final String VARIANTS = "〇零一壱壹二弐貳三参參四五伍六七八九拾佰阡仟萬";
  private static final String USUAL = "001112223334556789十百千千万";
  private static final String UNITS = "兆億万千百十";
  private static final int[] UNIT_EXPONENTS = {12, 8, 4, 3, 2, 1};
  private static final int THOUSAND = UNITS.indexOf('千');

  private static final Pattern RUN = Pattern.compile("[" + VARIANTS + "十百千廿卅]+");

  /** Digits, perhaps in groups of three with one kind of separator, and perhaps decimals. */
  private static final Pattern DIGITS =
      Pattern.compile("(\\d+|[1-9]\\d{0,2}([, '’])\\d{3}(\\2\\d{3})*)(\\.\\d*)?|\\.\\d+");

  private static final Pattern GROUP_SEPARATOR = Pattern.compile("[, '’]");

  private KanjiNumerals() {}

  /** The number, or null if the text is none. It has no sign, and may be all ASCII digits. */
  static @Nullable BigDecimal parse(String text) {
    return parse(withAsciiDigits(text), 0);
  }

  /** The text with each kanji numeral in ASCII digits, so that 七月二十五日 is 7月25日. */
  static String replaceIn(String text) {
    return RUN.matcher(text)
        .replaceAll(
            run -> {
              String digits = withAsciiDigits(run.group());
              BigDecimal number = DIGITS.matcher(digits).matches() ? null : parse(digits, 0);
              return number == null ? digits : number.toPlainString();
            });
  }

  /** The text with ASCII digits, and with the everyday form of each unit. */
  static String withAsciiDigits(String text) {
    char[] characters = text.replace("廿", "2十").replace("卅", "3十").toCharArray();
    for (int i = 0; i < characters.length; i++) {
      int variant = VARIANTS.indexOf(characters[i]);
      if (variant >= 0) {
        characters[i] = USUAL.charAt(variant);
      }
    }
    return new String(characters);
  }

  /** Reads COUNT UNIT REST at the largest unit in the text, from {@code largestUnit} down. */
  private static @Nullable BigDecimal parse(String text, int largestUnit) {
    for (int unit = largestUnit; unit < UNITS.length(); unit++) {
      int place = text.indexOf(UNITS.charAt(unit));
      if (place >= 0) {
        return multiple(text.substring(0, place).strip(), unit, text.substring(place + 1).strip());
      }
    }
    return DIGITS.matcher(text).matches()
        ? new BigDecimal(GROUP_SEPARATOR.matcher(text).replaceAll(""))
        : null;
  }

  private static @Nullable BigDecimal multiple(String countText, int unit, String restText) {
    // 千 alone is a thousand, but 万 needs its 一. Only 万 and above are counted in 千, 百 and 十.
    boolean small = unit >= THOUSAND;
    BigDecimal count =
        small && countText.isEmpty()
            ? BigDecimal.ONE
            : parse(countText, small ? UNITS.length() : THOUSAND);
    BigDecimal rest = restText.isEmpty() ? BigDecimal.ZERO : parse(restText, unit + 1);
    BigDecimal size = BigDecimal.TEN.pow(UNIT_EXPONENTS[unit]);
    if (count == null
        || rest == null
        || rest.compareTo(size) >= 0
        || (count.scale() > 0 && !restText.isEmpty())) {
      return null;
    }
    return count.multiply(size).add(rest);
  }
}
