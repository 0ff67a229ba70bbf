package io.github.kintoneconnect.source.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordFilterTest {
  private static final Form FORM = form();

  private static Form form() {
    try {
      return FormJson.form(
          new ObjectMapper()
              .readTree(
                  """
          {"properties": {
            "名前": {"type": "SINGLE_LINE_TEXT", "label": "お名前"}, "limit": {"type": "NUMBER"}, "memo": {"type": "MULTI_LINE_TEXT"},
            "day": {"type": "DATE"}, "at": {"type": "DATETIME"}, "who": {"type": "USER_SELECT"}, "org": {"type": "ORGANIZATION_SELECT"},
            "state": {"type": "DROP_DOWN", "options": {"open": {}, "done": {}}}, "Status": {"type": "STATUS", "enabled": false},
            "related": {"type": "REFERENCE_TABLE"}, "rows": {"type": "SUBTABLE", "fields": {"qty": {"type": "NUMBER"}}}}}"""));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String checked(String text) {
    RecordFilter filter = RecordFilter.parse(text);
    filter.checkAgainst(FORM);
    return filter.condition().render();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      名前="a" OR limit>=-1.5 And $id<9              | (名前 = "a" or (limit >= -1.5 and $id < 9))
      ((名前　NOT  IN ("a\\"b\\\\",007)))            | (名前 not in ("a\\"b\\\\", "007"))
      名前 like ") or limit 1 order by ("            | (名前 like ") or limit 1 order by (")
      memo is not empty and state in ("", "open")    | (memo is not empty and state in ("", "open"))
      day > from_today(-5,days) or day = THIS_MONTH(LAST) | (day > FROM_TODAY(-5, DAYS) or day = THIS_MONTH(LAST))
      at < NOW() and who in (LOGINUSER(), "a") and org in (PRIMARY_ORGANIZATION()) | (at < NOW() and who in (LOGINUSER(), "a") and org in (PRIMARY_ORGANIZATION()))
      qty in (1) and qty > 0 and related.name in ("a") | (qty in (1) and qty > 0 and related.name in ("a"))
      """)
  void aConditionIsWrittenBackInOnePairOfBrackets(String text, String rendered) {
    assertThat(checked(text)).isEqualTo(rendered);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      limit > 1 order by limit     | 11 | remove "order by"
      order by $id                 | 1  | remove "order by"
      (limit > 1 LIMIT 5)          | 12 | remove "LIMIT"
      limit > 1 offset 5           | 11 | remove "offset"
      limit > 1) or (limit < 1     | 10 | closes nothing
      (limit > 1                   | 11 | close the bracket at character 1
      名前 = "𠮷" 名前             | 10 | expected "and" or "or"
      名前 = "open                 | 6  | no closing quote
      名前 = 'a'                   | 6  | straight double quotes
      名前 = “a”                   | 6  | straight double quotes
      名前 ＝ "a"                  | 4  | half-width
      名前 = a                     | 6  | text in double quotes
      名前 = "C:\\x"               | 9  | Write a backslash
      名前 in "a"                  | 7  | a list in brackets
      limit > 1e999999999          | 9  | a number
      limit > １００               | 9  | half-width digits
      limit > "1,000"              | 9  | is not a number
      お名前 = "a"                 | 1  | use the field code "名前"
      day > TODAY() and mmo like "a" | 19 | Did you mean "memo"
      state = "open"               | 7  | Use one of in, not in
      state in ("opened")          | 11 | is not an option
      memo = "a"                   | 6  | like, not like
      day in ("2026-04-01")        | 5  | does not take "in"
      qty = 1                      | 5  | is in a table
      rows.qty > 1                 | 1  | by its own code
      rows > 1                     | 1  | only holds other fields
      related in ("a")             | 1  | related.FIELD_CODE
      related.name = "a"           | 14 | related records
      Status = "a"                 | 1  | switched off
      day = TODY()                 | 7  | Did you mean TODAY()
      day = FROM_TODAY(5)          | 7  | then DAYS
      day = NOW()                  | 7  | does not suit
      名前 = LOGINUSER()           | 6  | does not suit
      """)
  void aMistakeHasItsPositionAndTheFix(String text, int position, String fix) {
    assertThatThrownBy(() -> checked(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("At character " + position + ": ")
        .hasMessageContaining(fix);
  }

  @Test
  void hugeInputIsRefusedOrReadWithoutRecursion() {
    assertThatThrownBy(() -> checked("(".repeat(90_000)))
        .hasMessageContaining("nested more than 32");
    assertThatThrownBy(() -> checked("limit > " + "9".repeat(90_000)))
        .hasMessageStartingWith("At character 9");
    assertThatThrownBy(() -> checked("x".repeat(100_001))).hasMessageContaining("too long");
    assertThat(checked("limit > 1 or ".repeat(7000) + "limit > 1")).hasSizeGreaterThan(90_000);
  }

  @Test
  void anyTextGivesAPositionOrAConditionThatReadsBackTheSame() {
    List<String> pieces =
        List.of(
            "名前",
            "limit",
            "day",
            "(",
            ")",
            "\"",
            "\"a\"",
            "\\",
            " ",
            "=",
            "!",
            "<",
            ",",
            " in ",
            " not ",
            " or ",
            " and ",
            "1",
            "-",
            ".",
            "TODAY(",
            "\u0000",
            "\u0085",
            "\ud800",
            "\u2028",
            "limit > 1",
            "名前 in (\"a\")",
            "$id");
    int accepted = 0;
    for (int seed = 0; seed < 30_000; seed++) {
      Random random = new Random(seed * 7919L);
      String text =
          random
              .ints(1 + random.nextInt(7), 0, pieces.size())
              .mapToObj(pieces::get)
              .collect(Collectors.joining());
      String rendered;
      try {
        rendered = checked(text);
      } catch (IllegalArgumentException e) {
        assertThat(e.getMessage()).as("seed %d", seed).startsWith("At character ");
        continue;
      }
      assertThat(checked(rendered)).as("seed %d", seed).isEqualTo(rendered);
      accepted++;
    }
    assertThat(accepted).isGreaterThan(100);
  }
}
