package io.github.kintoneconnect.sink.convert.value;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.chrono.JapaneseChronology;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A value that the JDK's formatters write in any spelling reads back as itself. */
class SpellingsPropertyTest {
  private static final long SEED = Long.getLong("fuzz.seed", 1);
  private static final int ROUNDS = 3_000;
  private static final ZoneId TOKYO = ZoneId.of("Asia/Tokyo");
  private static final String KANJI_DIGITS = "〇一二三四五六七八九";

  private static final List<DateTimeFormatter> DATES =
      Stream.of(
              formats(
                  Locale.JAPAN,
                  "uuuu-MM-dd|uuuu/M/d|uuuu.M.d|uuuuMMdd|uuuu年M月d日|uuuu年MM月dd日(E)|uuuu年M月d日 EEEE|uuuu/M/d E"),
              formats(Locale.JAPAN, "Gy年M月d日|Gy年M月d日(E)|GGGGGy.M.d|GGGGGyy/MM/dd|GGGGGyyMMdd")
                  .map(format -> format.withChronology(JapaneseChronology.INSTANCE)),
              formats(
                  Locale.US,
                  "MMMM d, uuuu|MMM d uuuu|d MMMM uuuu|dd-MMM-uuuu|ddMMMuuuu|uuuu-MMM-dd|EEEE, MMMM d, uuuu|EEE, dd MMM uuuu|uuuu-MM-dd EEEE"),
              Stream.of(DateTimeFormatter.ISO_WEEK_DATE))
          .flatMap(formats -> formats)
          .toList();
  private static final List<DateTimeFormatter> TIMES =
      Stream.concat(
              formats(Locale.JAPAN, "H:mm|HH:mm:ss|HH:mm:ss.SSS|H時m分|H時mm分ss秒|aK時m分|a K:mm"),
              formats(Locale.US, "h:mm a|hh:mm:ssa|a h:mm"))
          .toList();
  private static final List<DateTimeFormatter> INSTANTS =
      formats(
              Locale.US,
              "uuuu-MM-dd'T'HH:mm:ssXXX|uuuu-MM-dd'T'HH:mmXXX'['VV']'|uuuuMMdd'T'HHmmssXX|EEE, d MMM uuuu HH:mm:ss Z|EEE MMM dd HH:mm:ss O uuuu|MMMM d, uuuu 'at' h:mm a O|dd/MMM/uuuu:HH:mm:ss Z|uuuu-MM-dd:HH:mm:ss.SSSSSS XXX|uuuu-MM-dd-HH.mm.ss.SSSSSSXXX")
          .toList();

  private final Random random = new Random(SEED);

  @Test
  void aDateReadsBackAsItself() {
    for (int round = 0; round < ROUNDS; round++) {
      LocalDate date = dayAfter(1873);
      String text = spell(DATES, date);
      assertReads(
          text.contains("年") && random.nextBoolean() ? inKanji(text) : text,
          value -> DateTimeValues.date(value, TOKYO, false),
          date);
    }
  }

  @Test
  void aTimeReadsBackAsItself() {
    for (int round = 0; round < ROUNDS; round++) {
      LocalTime time = time();
      String text = spell(TIMES, time);
      assertReads(
          text.contains("時") && random.nextBoolean() ? inKanji(text) : text,
          value -> DateTimeValues.time(value, TOKYO, false),
          time);
    }
  }

  @Test
  void anyDateWithAnyTimeReadsBackAsThatMomentInTheZone() {
    for (int round = 0; round < ROUNDS; round++) {
      ZonedDateTime moment = dayAfter(1960).atTime(time()).atZone(TOKYO);
      assertReads(
          spell(DATES, moment.toLocalDate()) + " " + spell(TIMES, moment.toLocalTime()),
          value -> DateTimeValues.dateTime(value, TOKYO, false),
          moment.toInstant());
    }
  }

  @Test
  void aMomentInAnyZoneReadsBackAsItself() {
    List<String> zones = List.of("UTC", "Asia/Tokyo", "Asia/Kolkata", "America/St_Johns");
    for (int round = 0; round < ROUNDS; round++) {
      Instant moment = dayAfter(1960).atTime(time()).atZone(TOKYO).toInstant();
      assertReads(
          spell(INSTANTS, moment.atZone(ZoneId.of(oneOf(zones)))),
          value -> DateTimeValues.dateTime(value, TOKYO, false),
          moment);
    }
  }

  @Test
  void anAmountReadsBackAsItself() {
    for (int round = 0; round < ROUNDS; round++) {
      long size = 1 + random.nextLong((long) Math.pow(10, 1 + random.nextInt(15)));
      String grouped = String.format(Locale.US, "%,d", size);
      String text =
          oneOf(
              List.of(
                  oneOf(List.of("", "¥", "￥", "\\", "$", "USD ")) + grouped,
                  grouped.replace(",", oneOf(List.of(" ", "\u00a0", "'", ""))) + "円",
                  BigDecimal.valueOf(size, 4).toPlainString() + "万",
                  withUnits(size, String::valueOf) + "円",
                  withUnits(size, SpellingsPropertyTest::kanjiBelowTenThousand) + "円也"));
      String minus = oneOf(List.of("", "", "", "-", "−", "–", "▲", "△ ", "▼", "▽"));
      assertReads(
          minus + text,
          value -> NumberValues.read(value).stripTrailingZeros().toPlainString(),
          minus.isEmpty() ? size : -size);
    }
  }

  private void assertReads(String spelling, Function<JsonNode, String> read, Object expected) {
    String text = random.nextInt(4) == 0 ? fullWidth(spelling) : spelling;
    assertThat(read.apply(TextNode.valueOf(text)))
        .as("%s, with -Dfuzz.seed=%d", text, SEED)
        .isEqualTo(expected.toString());
  }

  private LocalDate dayAfter(int year) {
    return LocalDate.of(year, 1, 1).plusDays(random.nextInt((2100 - year) * 365));
  }

  private LocalTime time() {
    return LocalTime.of(random.nextInt(24), random.nextInt(60));
  }

  private String spell(List<DateTimeFormatter> formats, TemporalAccessor value) {
    return oneOf(formats).format(value);
  }

  private <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static Stream<DateTimeFormatter> formats(Locale locale, String patterns) {
    return Stream.of(patterns.split("\\|")).map(it -> DateTimeFormatter.ofPattern(it, locale));
  }

  private static String fullWidth(String text) {
    StringBuilder wide = new StringBuilder();
    text.chars()
        .map(it -> it == ' ' ? '\u3000' : it > ' ' && it <= '~' ? it - '!' + '！' : it)
        .forEach(wide::appendCodePoint);
    return wide.toString();
  }

  private static String inKanji(String text) {
    return Pattern.compile("\\d+")
        .matcher(text)
        .replaceAll(digits -> kanjiBelowTenThousand(Long.parseLong(digits.group())));
  }

  private static String withUnits(long number, Function<Long, String> group) {
    StringBuilder text = new StringBuilder();
    long left = number;
    for (String unit : List.of("", "万", "億", "兆")) {
      if (left % 10_000 > 0) {
        text.insert(0, group.apply(left % 10_000) + unit);
      }
      left /= 10_000;
    }
    return text.toString();
  }

  private static String kanjiBelowTenThousand(long number) {
    StringBuilder text = new StringBuilder();
    long left = number;
    for (String unit : List.of("", "十", "百", "千")) {
      int digit = (int) (left % 10);
      if (digit > 0) {
        text.insert(0, digit == 1 && !unit.isEmpty() ? unit : KANJI_DIGITS.charAt(digit) + unit);
      }
      left /= 10;
    }
    return number == 0 ? "零" : text.toString();
  }
}
