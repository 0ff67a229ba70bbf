package io.github.kintoneconnect.client.connection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BaseUrlTest {
  @ParameterizedTest
  @CsvSource({
    "' https://Example.cybozu.com/ ', https://example.cybozu.com",
    "example.cybozu.com, https://example.cybozu.com",
    "https://example.cybozu.com:443//, https://example.cybozu.com",
    "https://gateway.example.com/kintone/, https://gateway.example.com/kintone",
    "http://localhost:8080, http://localhost:8080",
    "http://127.0.0.1:8080/, http://127.0.0.1:8080",
    "http://[::1]:8080, http://[::1]:8080"
  })
  void ordinarySpellingsAreOneAddress(String written, String meant) {
    assertThat(BaseUrl.parse(written)).hasToString(meant);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://example.cybozu.com",
        "http://127.0.0.1.example.com",
        "http://localhost.example.com"
      })
  void plainHttpIsForLoopbackOnly(String address) {
    assertThatThrownBy(() -> BaseUrl.parse(address)).hasMessageContaining("Use https://");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "/k/12/ | , 12 as the app id.",
        "/k/12/show#record=3 | , 12 as the app id.",
        "/k/m/12/?view=20 | , 12 as the app id.",
        "/k/guest/4/12/ | , 12 as the app id, 4 as the guest space id.",
        "/k/v1/records.json | .",
        "/k/#/portal | ."
      })
  void aPastedPageIsAnsweredWithTheValuesToUse(String path, String rest) {
    assertThatThrownBy(() -> BaseUrl.parse("https://example.cybozu.com" + path))
        .hasMessageEndingWith("Use https://example.cybozu.com as the base URL" + rest);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"https://user:s3cret@example.cybozu.com", "ftp://user:s3cret@example.cybozu.com"})
  void aPasswordInTheAddressIsRefusedAndNotRepeated(String address) {
    assertThatThrownBy(() -> BaseUrl.parse(address))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageNotContaining("s3cret");
  }
}
