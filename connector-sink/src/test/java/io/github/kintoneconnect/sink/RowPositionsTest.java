package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Field;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowPositionsTest extends RowTestBase {
  private static String row(int position, String item) {
    return "{'_id':7,'_revision':2,'_row_id':90,'key':'K','_row':"
        + position
        + ",'item':'"
        + item
        + "'}";
  }

  private static Map<String, Object> keyOf(int position) {
    return Map.of("key", "K", "_row", position);
  }

  @Test
  void theSourcesRowMessagesChangeAddAndRemoveRowsWithoutAWarning() {
    order("K", "a", "b", "c");
    List<Object> ids = column("K", "$id");
    FakeWorker sink =
        rows("_row", "kintone.app", Long.toString(app.id()), "unknown.fields", "reject");

    sink.send(row(2, "B"), row(4, "d")).drain();
    assertThat(column("K", "item")).containsExactly("a", "B", "c", "d");
    sink.tombstone(keyOf(4)).tombstone(keyOf(3)).tombstone(keyOf(9)).drain();

    assertThat(column("K", "$id")).isEqualTo(ids.subList(0, 2));
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void anEmptyRowKeepsThePositionOfOneThatIsLateOrBad() {
    order("K");
    FakeWorker sink = rows("_row");

    String log = logOf(() -> sink.send("{'key':'K','_row':1,'qty':'many'}", row(3, "c")).drain());
    assertThat(column("K", "qty")).containsExactly("", "", "1");
    sink.send(row(2, "b")).drain();

    assertThat(column("K", "item")).containsExactly("", "b", "c");
    assertThat(log).contains("An empty row keeps each missing position");
  }

  @Test
  void tombstonesThatComeLowestFirstMoveNoRowAndLeaveNoEmptyOne() {
    order("K", "a", "b", "c");

    rows("_row").tombstone(keyOf(2)).drain();
    assertThat(column("K", "item")).containsExactly("a", "", "c");
    rows("_row").tombstone(keyOf(2)).tombstone(keyOf(3)).drain();

    assertThat(column("K", "item")).containsExactly("a");
  }

  @Test
  void aRowThatWasSentEmptyStaysWhenTheOneBelowItGoes() {
    order("K");

    rows("_row")
        .send(row(1, "a"), "{'key':'K','_row':2,'qty':null}", row(3, "c"))
        .drain()
        .tombstone(keyOf(3))
        .drain();

    assertThat(column("K", "item")).containsExactly("a", "");
  }

  @Test
  void withARequiredColumnTheRestOfTheBatchClosesAGap() {
    order("K");
    app.form().change("item", Field::required);
    FakeWorker sink = rows("_row");

    sink.send(row(3, "c"), row(2, "b"), row(1, "a")).drain();
    assertThat(column("K", "item")).containsExactly("a", "b", "c");
    sink.tombstone(keyOf(2)).tombstone(keyOf(3)).drain();

    assertThat(column("K", "item")).containsExactly("a");
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void withARequiredColumnAGapIsWaitedOutOrRejectedAndNoRowIsMisplaced() {
    order("K", "a");
    app.form().change("item", Field::required);
    FakeWorker sink = rows("_row", "reference.wait.ms", "60000");

    sink.send(row(3, "c")).runFor(Duration.ofSeconds(10));
    assertThat(sink.committed()).isZero();
    sink.send(row(2, "b"), row(5, "e")).tombstone(keyOf(1)).drain();

    assertThat(column("K", "item")).containsExactly("a", "b", "c");
    assertThat(sink.rejected()).containsExactly(2L, 3L);
    assertThat(sink.letters).allMatch(letter -> letter.reason().contains("would leave a gap"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-1", "5001", "1.5", "'first'", "null"})
  void aPositionThatNoTableHasIsRejected(String position) {
    order("K", "a");

    FakeWorker sink = rows("_row").send("{'key':'K','_row':" + position + ",'item':'x'}").drain();

    assertThat(sink.letters)
        .singleElement()
        .extracting(FakeWorker.Letter::reason)
        .asString()
        .contains("_row");
    assertThat(column("K", "item")).containsExactly("a");
  }

  @Test
  void theRecordCanBeNamedByItsId() {
    long id = order("K", "a");

    sink(app, "kintone.update.key", "$id", "kintone.table", "items", "kintone.table.key", "_row")
        .send("{'_id':" + id + ",'_row':2,'item':'b'}")
        .drain();

    assertThat(column("K", "item")).containsExactly("a", "b");
  }

  @Test
  void aDryRunWarnsOfAGapAsTheSinkDoes() {
    order("K");

    assertThat(dryRun(rows("_row"), row(1, "a"), row(3, "c")))
        .map(outcome -> String.join("", outcome.warnings()).contains("An empty row keeps"))
        .containsExactly(false, true);
  }
}
