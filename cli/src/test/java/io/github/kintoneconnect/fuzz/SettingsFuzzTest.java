package io.github.kintoneconnect.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.filter.RecordFilter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What people type into a config. Nothing here connects. */
class SettingsFuzzTest {
  @Test
  void aFilterIsRefusedAtAPositionOrReadsBackTheSame() {
    List<String> samples =
        List.of(
            "数値 >= -1.5 and (key like \"a\\\"b\" or $id in (1, 2))",
            "date < FROM_TODAY(-3, DAYS) or datetime > \"2024-07-05T09:30:00+09:00\"",
            "users in (LOGINUSER()) and drop_down not in (\"A\", \"選択肢 2\")",
            "date = THIS_MONTH(31) and time <= \"09:30\" and text_area is not empty",
            "row_date in (\"2024-02-29\") and date != LAST_WEEK(SUNDAY)");
    Fuzz.check(
        3_000,
        mutator -> mutator.text(samples),
        IllegalArgumentException.class,
        text -> {
          RecordFilter filter = RecordFilter.parse(text);
          filter.checkAgainst(Tenant.FORM);
          String rendered = filter.condition().render();
          if (rendered.length() < 1_000 && !rendered.contains("((((")) {
            assertThat(RecordFilter.parse(rendered).condition().render()).isEqualTo(rendered);
          }
        });
  }

  @Test
  void aBaseUrlIsRefusedOrIsSafeAndReadsBackTheSame() {
    List<String> samples =
        List.of(
            "https://example.cybozu.com/",
            "example.s.cybozu.com:443/gateway//?a=b#c",
            "http://127.0.0.1:8080",
            "http://[::1]/k/guest/3/12/show",
            "https://user:secret@example.kintone.com/k/m/7");
    Fuzz.check(
        3_000,
        mutator -> mutator.text(samples),
        IllegalArgumentException.class,
        text -> {
          BaseUrl url = BaseUrl.parse(text);
          assertThat(url.toString())
              .matches("https://[^@/]+(/.*)?|http://(localhost|127[.\\d]+|\\[::1])([:/].*)?");
          assertThat(BaseUrl.parse(url.toString())).isEqualTo(url);
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"source", "sink"})
  void anyValueOfAnySettingIsRefusedOrTaken(String connector) throws IOException {
    ObjectNode sound =
        (ObjectNode)
            Tenant.JSON
                .readTree(
                    Path.of(
                            "../testing/compatibility/0.1.0/configs/every-setting-"
                                + connector
                                + ".json")
                        .toFile())
                .path("config");
    // These name files to open.
    List<String> names =
        sound
            .propertyStream()
            .map(Map.Entry::getKey)
            .filter(name -> !name.endsWith(".location"))
            .toList();
    Fuzz.check(
        1_500,
        mutator -> {
          String name = mutator.oneOf(names);
          return mutator.oneOf(List.of(true, true, true, false))
              ? name + "\f" + mutator.text(List.of(sound.path(name).asText()))
              : mutator.text(List.of(name)) + "\f" + sound.path(name).asText();
        },
        ConfigException.class,
        setting -> {
          Map<String, String> settings = new HashMap<>();
          names.forEach(name -> settings.put(name, sound.path(name).asText()));
          settings.put(
              setting.substring(0, setting.indexOf('\f')),
              withShortBlanks(setting.substring(setting.indexOf('\f') + 1)));
          try {
            assertThat(
                    connector.equals("source")
                        ? new SourceConfig(settings).apps()
                        : new SinkConfig(settings).routes().all())
                .isNotEmpty();
          } catch (ConfigException e) {
            // Kafka's own check of a type or a range repeats the value as it is.
            throw e instanceof SettingException
                ? e
                : new ConfigException(UserText.oneLine(e.getMessage()));
          }
        });
  }

  /** Kafka splits a list before any code of ours sees it, in time quadratic in a run of blanks. */
  private static String withShortBlanks(String value) {
    return value.replaceAll("(\\s{100})\\s++", "$1");
  }
}
