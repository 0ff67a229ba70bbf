package io.github.kintoneconnect.client.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueryTest {
  @Test
  void aSweepKeepsItsFilterInOneBracketAndItsTimeOnTheMinute() {
    QueryCondition filter =
        QueryCondition.anyOf(
            List.of(
                QueryCondition.in("状態", List.of(QueryOperand.of("新規"), QueryOperand.of("保留"))),
                new QueryCondition.Comparison("メモ", QueryOperator.IS_EMPTY, List.of())));
    QueryCondition changed =
        QueryCondition.anyOf(
            List.of(
                QueryCondition.compare(
                    "更新日時",
                    QueryOperator.GREATER_OR_EQUAL,
                    QueryOperand.minuteOf(Instant.parse("2024-07-05T00:30:59.5Z"))),
                QueryCondition.id(QueryOperator.GREATER, 90)));

    Query query =
        Query.where(
            QueryCondition.allOf(
                List.of(
                    new QueryCondition.Bracketed(filter),
                    changed,
                    QueryCondition.id(QueryOperator.GREATER, 5))));

    assertThat(query.render())
        .isEqualTo(
            "(状態 in (\"新規\", \"保留\") or メモ is empty) and (更新日時 >= \"2024-07-05T00:30:00Z\" or $id > 90) and $id > 5 order by $id asc limit 500");
  }

  @Test
  void aValueCannotLeaveItsQuotes() {
    assertThat(QueryOperand.of("a\\\" or $id > 0\t\n").render())
        .isEqualTo("\"a\\\\\\\" or $id > 0\\t\\n\"");
  }

  @Test
  void aControlCharacterWithoutAnEscapeIsRefused() {
    assertThatThrownBy(() -> QueryOperand.of("a\rb")).hasMessageContaining("\"a\\rb\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a b", "a　b", "a)", "a\"", "a=1", "a\n"})
  void aFieldCodeCannotHoldSyntax(String code) {
    assertThatThrownBy(() -> QueryCondition.compare(code, QueryOperator.EQUAL, QueryOperand.of(1)))
        .hasMessageContaining("cannot be a field code");
  }

  @ParameterizedTest
  @ValueSource(strings = {"文字列__1行_", "単価・税込", "金額￥", "関連.顧客名", "𠮷"})
  void realFieldCodesAreAccepted(String code) {
    assertThat(QueryCondition.compare(code, QueryOperator.EQUAL, QueryOperand.of(1)).render())
        .isEqualTo(code + " = 1");
  }

  @Test
  void aFunctionsArgumentCannotHoldSyntax() {
    assertThat(new QueryOperand.Call("FROM_TODAY", List.of("-5", "DAYS")).render())
        .isEqualTo("FROM_TODAY(-5, DAYS)");
    assertThatThrownBy(() -> new QueryOperand.Call("TODAY", List.of(") or (")))
        .hasMessageContaining("Not a query function");
  }
}
