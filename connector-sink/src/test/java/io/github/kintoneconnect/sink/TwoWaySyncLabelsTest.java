package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two apps with the same labels, where each code of one app is another field's in the other. */
class TwoWaySyncLabelsTest {
  @AutoClose
  private final KintoneSimulator kintone =
      KintoneSimulator.startAt(Instant.parse("2026-04-01T00:00:00Z")).gzip(false);

  @AutoClose private final SyncedApp winner = new SyncedApp(kintone, true, true);
  @AutoClose private final SyncedApp loser = new SyncedApp(kintone, false, true);

  @BeforeEach
  void useLabels() {
    addFields(winner, "0", "1");
    addFields(loser, "1", "0");
    for (SyncedApp side : List.of(winner, loser)) {
      side.app.form().relabel("key", "社員番号").relabel("sync", "同期");
      side.setOnSource("field.names", "label");
      side.setOnSink("field.names", "label");
      side.setOnSink("unknown.fields", "reject");
    }
  }

  private static void addFields(SyncedApp side, String first, String second) {
    side.app
        .form()
        .add(Field.text("text_" + first).label("給与"))
        .add(Field.text("text_" + second).label("部署"))
        .add(
            Field.table(
                    "table_" + first,
                    Field.text("cell_" + first).label("給与"),
                    Field.text("cell_" + second).label("年度"))
                .label("履歴"));
  }

  private static SimulatedRecord recordOf(SyncedApp side) {
    return side.app.find("key", "A").orElseThrow();
  }

  private void edit(SyncedApp side, Map<String, ?> values) {
    side.app.update(recordOf(side).id(), values);
    winner.settleWith(loser);
  }

  @Test
  void editsAndDeletionsFollowTheLabelsBothWays() {
    winner.app.insert(
        Map.of("key", "A", "text_0", "100", "table_0", List.of(Map.of("cell_1", "2025"))));
    winner.settleWith(loser);
    edit(loser, Map.of("text_0", "営業"));

    assertThat(recordOf(loser).text("text_1")).isEqualTo("100");
    assertThat(recordOf(loser).rows("table_1").get(0)).containsEntry("cell_0", "2025");
    assertThat(recordOf(winner).values())
        .containsEntry("text_0", "100")
        .containsEntry("text_1", "営業");

    loser.delete("A");
    winner.settleWith(loser);
    assertThat(winner.app.records()).isEmpty();
    assertThat(winner.sink.letters).isEmpty();
    assertThat(loser.sink.letters).isEmpty();
  }

  @Test
  void aValueThatWasHiddenIsNotErasedAndTheFieldWithItsCodeIsStillSynced() {
    winner.app.permissions().hideField("text_0");
    winner.app.insert(Map.of("key", "A", "text_0", "100", "text_1", "営業"));
    winner.settleWith(loser);
    winner.app.permissions().showField("text_0");

    edit(loser, Map.of("text_0", ""));

    assertThat(recordOf(winner).values())
        .containsEntry("text_0", "100")
        .containsEntry("text_1", "");
  }

  @Test
  void aColumnThatWasHiddenIsNotErasedAndAFieldWithItsLabelIsStillSynced() {
    winner.app.permissions().hideField("cell_0");
    winner.app.insert(
        Map.of("key", "A", "table_0", List.of(Map.of("cell_0", "90", "cell_1", "2025"))));
    winner.settleWith(loser);
    winner.app.permissions().showField("cell_0");

    edit(loser, Map.of("text_1", "200"));

    assertThat(recordOf(winner).text("text_0")).isEqualTo("200");
    assertThat(recordOf(winner).rows("table_0").get(0)).containsEntry("cell_0", "90");
  }
}
