package io.github.kintoneconnect.common.names;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormJson;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NameSuggestionsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "顧客名 | \"顧客名\" is a label: use the field code \"customer_name\".",
        "custmoer_name | Did you mean \"customer_name\"?",
        "ＣＵＳＴＯＭＥＲ＿ＮＡＭＥ | Did you mean \"customer_name\"?",
        "受注番 | Did you mean \"受注番号\"?",
        "x | The field codes are \"customer_name\", \"受注番号\"."
      })
  void anUnknownFieldIsALabelATypoOrNeither(String name, String hint) throws IOException {
    Form form =
        FormJson.form(
            new ObjectMapper()
                .readTree(
                    """
        {"properties": {"customer_name": {"type": "SINGLE_LINE_TEXT", "label": "顧客名"}, "受注番号": {"type": "NUMBER", "label": "No."}}}
        """));

    assertThat(NameSuggestions.forField(name, form.fields())).isEqualTo(hint);
  }
}
