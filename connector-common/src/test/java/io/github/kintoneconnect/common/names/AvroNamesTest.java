package io.github.kintoneconnect.common.names;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AvroNamesTest {
  /** The marks are the start of {@code printf %s CODE | sha256sum}. */
  @ParameterizedTest
  @CsvSource({
    "order_no, order_no",
    "Name, Name_xdcd1d5223f",
    "氏名, f_xdfcec72494",
    "文字列__1行_, f1_xaa82df1385",
    "コード＿A, A_xa007f52378",
    "_TABLE_x, TABLE_x_x2b57b1e760"
  })
  void theRuleNeverChanges(String code, String name) {
    assertThat(AvroNames.adjust(code)).isEqualTo(name);
  }

  @Test
  void namesAreLegalAndDistinctIgnoringCase() {
    Random random = new Random(1);
    String alphabet = "aAbB1１_＿・￥$氏名住所";
    Set<String> codes =
        new HashSet<>(List.of("㌖".repeat(128), "Ⅷ".repeat(128), AvroNames.adjust("氏名"), "氏名"));
    while (codes.size() < 20_000) {
      codes.add(
          random
              .ints(1 + random.nextInt(5), 0, alphabet.length())
              .mapToObj(i -> alphabet.substring(i, i + 1))
              .collect(Collectors.joining()));
    }

    Set<String> names =
        codes.stream()
            .map(code -> AvroNames.adjust(code).toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());

    assertThat(names)
        .hasSameSizeAs(codes)
        .allMatch(Pattern.compile("[a-z][a-z0-9_]{0,299}").asMatchPredicate());
  }
}
