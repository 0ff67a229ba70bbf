package io.github.kintoneconnect.client.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class UserTextTest {
  @Test
  void japaneseAndEmojiStayReadableAndInvisibleCharactersShow() {
    assertThat(UserText.quote("氏名😀\"\r\n\u001b\u2028\ufeff"))
        .isEqualTo("\"氏名😀\\\"\\r\\n\\u001b\\u2028\\ufeff\"");
  }

  @Test
  void longTextIsCutBetweenCharacters() {
    assertThat(UserText.quote("😀".repeat(300)))
        .isEqualTo("\"" + "😀".repeat(200) + "... (300 characters)\"");
  }
}
