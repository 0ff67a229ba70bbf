package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.story;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormChangesTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private Struct edited(SimulatedApp app, Map<String, ?> values) {
    long revision = app.update(1, values);
    assertThat(story(pipeline.run(POLL))).containsExactly("change 1@" + revision);
    return pipeline.compacted().get(1L);
  }

  @Test
  void addedRemovedAndRenamedFieldsReachTheVeryNextMessage() {
    SimulatedApp app = pipeline.app(1);
    pipeline.start().drain();
    app.form().add(Field.table("rows", Field.text("a")));
    assertThat(edited(app, Map.of()).getArray("rows")).isEmpty();
    app.form().addColumn("rows", Field.text("b"));
    assertThat(
            edited(app, Map.of("rows", List.of(Map.of("b", "B"))))
                .<Struct>getArray("rows")
                .get(0)
                .get("b"))
        .isEqualTo("B");
    app.form().remove("qty");
    assertThat(edited(app, Map.of()).schema().field("qty")).isNull();
    app.form().rename("title", "件名");
    Struct row = edited(app, Map.of());
    assertThat(row.get("件名")).isEqualTo("t1");
    assertThat(row.schema().field("title")).isNull();
    assertThat(pipeline.metric(app, "form-changes-total")).isEqualTo(4);
  }

  @Test
  void aFieldReplacedByAnotherTypeIsNoOddValue() {
    SimulatedApp app = pipeline.app(1);
    pipeline.start().drain();
    app.form().remove("qty").add(Field.text("qty"));
    assertThat(edited(app, Map.of("qty", "many")).get("qty")).isEqualTo("many");
    app.form().remove("qty").add(Field.checkBox("qty", "few"));
    assertThat(edited(app, Map.of("qty", List.of("few"))).get("qty")).isEqualTo(List.of("few"));
    assertThat(pipeline.metric(app, "odd-values-total")).isZero();
  }

  @ParameterizedTest
  @CsvSource({"precise, 0600001", "double, 0600001", "precise, +81312345678", "precise, 1.10"})
  void aNumberFieldReplacedByTextKeepsATextThatLooksLikeANumber(String mode, String text) {
    SimulatedApp app = pipeline.app(1);
    pipeline.set("decimal.handling.mode", mode).start().drain();
    app.form().remove("qty").add(Field.text("qty"));
    assertThat(edited(app, Map.of("qty", text)).get("qty")).isEqualTo(text);
  }

  @Test
  void aNumberColumnReplacedByTextKeepsItsText() {
    SimulatedApp app = pipeline.app(1);
    app.form().add(Field.table("rows", Field.text("name"), Field.number("zip")));
    pipeline.start().drain();
    app.form().remove("zip").addColumn("rows", Field.text("zip"));

    Struct record = edited(app, Map.of("rows", List.of(Map.of("zip", "0600001"))));

    assertThat(record.<Struct>getArray("rows").get(0).get("zip")).isEqualTo("0600001");
  }

  @Test
  void aNewLabelIsPickedUpWithinTenMinutes() {
    SimulatedApp app = pipeline.app(1);
    pipeline.start().drain();
    app.form().change("qty", field -> field.label("数量"));
    pipeline.run(Duration.ofMinutes(10));
    assertThat(edited(app, Map.of()).schema().field("qty").schema().parameters())
        .containsEntry("kintone.label", "数量");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "title"})
  void theUpdatedTimeCanBeRenamedInsideASnapshotOrAfterIt(String fields) {
    SimulatedApp app = pipeline.app(1100);
    pipeline
        .kintone
        .faults()
        .on(call -> call.query().contains("$id > 500 "))
        .once()
        .inject(Fault.before(call -> app.form().rename("Updated_datetime", "changed")));
    assertThat(
            pipeline.set("kintone.fields", fields).start().drain().stream()
                .map(Pipeline::id)
                .toList())
        .isEqualTo(app.ids());
    app.form().rename("changed", "更新日時");
    pipeline.run(ROUND);
    app.form().rename("更新日時", "modified");
    assertThat(edited(app, Map.of()).schema().field("modified") != null)
        .isEqualTo(fields.isEmpty());
  }

  @Test
  void aPageReadAheadIsDroppedWhenTheOneBeforeShowsAChangedForm() {
    SimulatedApp app = pipeline.app(1600);
    pipeline
        .kintone
        .faults()
        .on(call -> call.query().contains("$id > 500 "))
        .once()
        .inject(Fault.before(call -> app.form().add(Field.text("added"))));

    List<SourceRecord> messages = pipeline.start().drain();

    assertThat(messages.stream().map(Pipeline::id).toList()).isEqualTo(app.ids());
    assertThat(messages.subList(500, 1600))
        .allMatch(message -> "".equals(Pipeline.value(message).get("added")));
  }

  @Test
  void aFieldThatMayNotBeViewedCostsOneLookAtTheForm() {
    SimulatedApp app = pipeline.app(2100);
    app.form().viewable("qty", false);
    assertThat(pipeline.start().drain())
        .hasSize(2100)
        .allMatch(message -> Pipeline.value(message).get("qty") == null);
    assertThat(app.usage().countedRequests()).isEqualTo(2 + 5 + 1);
  }

  @Test
  void aHiddenUpdatedTimeStopsTheTaskWithTheFix() {
    pipeline.app(1).form().viewable("Updated_datetime", false);
    assertThatThrownBy(() -> pipeline.start().drain())
        .hasMessageContaining("view the updated datetime field");
  }

  @Test
  void aListedFieldThatGoesIsLeftOutWithAWarningAndComesBackByItself() {
    SimulatedApp app = pipeline.app(1);
    assertThat(
            pipeline
                .set("kintone.fields", "title, qty")
                .start()
                .drain()
                .get(0)
                .valueSchema()
                .fields())
        .extracting(field -> field.name())
        .containsExactly("_id", "_revision", "qty", "title");
    app.form().remove("qty");
    assertThat(edited(app, Map.of()).schema().field("qty")).isNull();
    assertThat(pipeline.log()).contains("without a listed field", "\"qty\"");
    app.form().add(Field.text("qty"));
    assertThat(edited(app, Map.of("qty", "back")).get("qty")).isEqualTo("back");
  }

  @Test
  void aFilterWhoseFieldGoesStopsTheTaskAndDeletesNothing() {
    SimulatedApp app = pipeline.app(3);
    pipeline.set("kintone.query", "qty > 0").start().drain();
    app.form().rename("qty", "qtty");
    assertThatThrownBy(() -> pipeline.run(ROUND))
        .hasMessageContainingAll("kintone.query", "At character 1", "use the field code \"qtty\"");
    assertThat(pipeline.topic).hasSize(3);
  }

  @Test
  void aChangedFilterReadsTheAppAgainAndDeletesWhatNoLongerMatches() {
    pipeline.app(4);
    pipeline.set("kintone.query", "qty >= 3").start().run(ROUND);
    assertThat(pipeline.set("kintone.query", " ( qty>=3 ) ").start().run(ROUND))
        .as("another spelling")
        .isEmpty();
    assertThat(story(pipeline.set("kintone.query", "qty in (1, 3)").start().drain()))
        .containsExactly("snapshot 1@1", "snapshot 3@1", "delete 4");
    assertThat(pipeline.start().run(ROUND)).isEmpty();
  }

  @Test
  void aChangedFieldListReadsTheAppAgain() {
    pipeline.app(2);
    pipeline.set("kintone.fields", "title").start().drain();
    assertThat(pipeline.set("kintone.fields", "qty,title").start().drain())
        .hasSize(2)
        .allMatch(message -> Pipeline.value(message).get("qty") != null);
    assertThat(pipeline.set("kintone.fields", "title、qty").start().drain()).isEmpty();
  }

  @Test
  void withoutSnapshotsAChangedFilterOnlyDeletes() {
    SimulatedApp app = pipeline.app(4);
    pipeline.set("snapshot.mode", "never").set("kintone.query", "qty >= 3").start().drain();
    app.update(3, Map.of());
    pipeline.run(POLL);
    assertThat(story(pipeline.set("kintone.query", "qty <= 3").start().run(ROUND)))
        .containsExactly("delete 4");
  }

  @Test
  void aPeriodicSnapshotOfAnIdleAppFollowsTheForm() {
    SimulatedApp app = pipeline.app(1);
    pipeline.set("snapshot.interval.ms", Duration.ofMinutes(15).toMillis()).start().drain();
    app.form().change("qty", field -> field.label("数量"));

    assertThat(
            pipeline
                .run(Duration.ofMinutes(20))
                .get(0)
                .valueSchema()
                .field("qty")
                .schema()
                .parameters())
        .containsEntry("kintone.label", "数量");
  }
}
