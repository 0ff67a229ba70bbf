package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableRowCommandsTest extends CliTestBase {
  @Test
  void initWritesARowSinkWhoseDryRunJudgesEachRow() throws IOException {
    orders.insert(Map.of("受注番号", "SO-1", "顧客名", "見本商店", "受注日", "2026-01-05"));
    String config = config("sink", "--table", "明細", "--table-key", "商品名");
    String events =
        """
        {"受注番号": "SO-1", "商品名": "ボールペン"}|{"数量": 2}
        {"受注番号": "SO-1", "商品名": "ボールペン"}|{"数量": 3}
        {"受注番号": "SO-1", "商品名": "ボールペン"}|null
        {"受注番号": "SO-2", "商品名": "ボールペン"}|{"数量": 1}
        """;

    Result result = runWithInput(events, "dry-run", "--key-separator", "|", config, "-");

    assertThat(result.out())
        .contains(
            "line 1: insert \"SO-1\"  {\"明細\":[{\"商品名\":\"ボールペン\",\"数量\":\"2\"}]}",
            "line 2: update",
            "line 3: delete \"SO-1\"  {\"明細\":[{\"商品名\":\"ボールペン\"}]}",
            "line 4: reject \"SO-2\"  No record has this key",
            "after a wait of 300000 ms");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sink --table 明細                    | Give both
      sink --table 明紬 --table-key _row   | Did you mean "明細"?
      sink --table 明細 --table-key 商品   | Did you mean "商品名"?
      source --table 明細 --table-key _row | table.topics=true
      """)
  void initRefusesAWrongTableOrColumn(String options, String message) {
    Result result = run(("init " + options + " --app 1 --url " + kintone.baseUrl()).split(" "));

    assertThat(result.status()).isNotZero();
    assertThat(result.err() + result.out()).contains(message);
  }
}
