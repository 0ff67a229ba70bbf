package io.github.kintoneconnect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.fuzz.Fuzz;
import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilesFuzzTest {
  private static TextFile file(byte[] bytes) {
    return TextFile.read(TextFile.STANDARD_INPUT, new ByteArrayInputStream(bytes));
  }

  @Test
  void aConfigFileIsRefusedOrGivesSettings() {
    String json =
        "{\"name\":\"受注\",\"config\":{\"connector.class\":\"KintoneSink\",\"tasks.max\":1,\"kintone.api.token\":\"${env:TOKEN}\"}}";
    String properties =
        "# 受注\nconnector.class=KintoneSource\nkintone.query=a > \\\n  \\u0031\nkintone.api.token: ${env:TOKEN}\n";
    Fuzz.check(
        4_000,
        mutator ->
            mutator.oneOf(List.of(mutator.json(List.of(json)), mutator.text(List.of(properties)))),
        InputException.class,
        text -> {
          try {
            Map<String, String> written = ConfigFile.parse(file(text.getBytes(UTF_8)));
            assertThat(ConnectorConfig.of(written, Map.of("TOKEN", "secret")).settings())
                .hasSameSizeAs(written);
          } catch (SettingException e) {
            throw new InputException(e.getMessage());
          }
        });
  }

  @Test
  void unclosedVariablesStayTextHoweverManyThereAre() {
    String unclosed = "${env:".repeat(100_000);

    assertThat(
            ConfigVariables.resolve(
                Map.of("kintone.query", "${env:A}" + unclosed), Map.of("A", "$1")))
        .containsEntry("kintone.query", "$1" + unclosed);
  }

  @Test
  void aProvidersRefusalNamesTheSetting() {
    assertThatThrownBy(
            () -> ConfigVariables.resolve(Map.of("kintone.api.token", "${env:A\n:B}"), Map.of()))
        .isInstanceOfSatisfying(
            SettingException.class, e -> assertThat(e.setting()).isEqualTo("kintone.api.token"))
        .hasMessageNotContaining("\n");
  }

  @ParameterizedTest
  @CsvSource({",", "|"})
  void anEventFileIsRefusedOrCutIntoPiecesOfItself(String keySeparator) {
    List<String> samples =
        List.of(
            "[{\"key\":\"🍣\"},\n {\"a\":[1,{}]}]",
            "{\"key\":1}\r\n\r\n{\"key\":2}",
            "K|{\"a\":1}\nL|null\n");
    Fuzz.check(
        3_000,
        mutator -> mutator.text(samples),
        InputException.class,
        text -> {
          TextFile file = file(text.getBytes(UTF_8));
          List<EventFile.Entry> entries = EventFile.read(file, keySeparator);
          assertThat(entries).extracting(EventFile.Entry::line).isNotEmpty().isSorted();
          assertThat(file.text())
              .contains(Objects.toString(entries.get(entries.size() - 1).value(), ""));
        });
  }

  @Test
  void anyBytesAreRefusedOrReadWithoutGuessing() {
    List<Charset> charsets =
        List.of(
            UTF_8,
            StandardCharsets.UTF_16,
            StandardCharsets.UTF_16LE,
            Charset.forName("Shift_JIS"));
    Fuzz.check(
        3_000,
        mutator ->
            HexFormat.of()
                .formatHex(mutator.bytes("{\"顧客名\":\"架空\"}".getBytes(mutator.oneOf(charsets)))),
        InputException.class,
        hex -> {
          String text = file(HexFormat.of().parseHex(hex)).text();
          // A final Ctrl-Z is dropped on purpose.
          assertThat(
                  charsets.stream()
                      .limit(3)
                      .flatMap(
                          charset ->
                              Stream.of(text, text + "\u001A").map(it -> it.getBytes(charset)))
                      .map(bytes -> HexFormat.of().formatHex(bytes).replaceFirst("^feff", "")))
              .anyMatch(hex::endsWith);
        });
  }
}
