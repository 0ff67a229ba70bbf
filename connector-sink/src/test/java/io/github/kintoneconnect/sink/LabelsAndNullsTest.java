package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** {@code field.names=label} and {@code null.handling.mode}. */
class LabelsAndNullsTest extends SinkTestBase {
  private final SimulatedApp app =
      app(
          Field.text("a").label("会社名"),
          Field.text("b").label("担当者"),
          Field.text("tel_1").label("電話"),
          Field.text("tel_2").label("電話"),
          Field.number("n").label("Amount (net)").defaultValue("5"),
          Field.table("lines", Field.text("c").label("会社名"), Field.number("qty")).label("明細"));

  private FakeWorker byLabel(String... more) {
    FakeWorker sink = sink(app, more);
    sink.settings.put("field.names", "label");
    return sink;
  }

  private void changeForm(FakeWorker sink, Runnable change) {
    sink.send("{'key':'1','会社名':'before'}").drain();
    change.run();
    kintone.clock().advance(Duration.ofMinutes(6));
  }

  @Test
  void aNameIsALabelThenACodeAndATablesColumnsHaveTheirOwn() {
    FakeWorker sink =
        byLabel("unknown.fields", "reject")
            .send(
                "{'key':'1','会社名':'甲','b':'乙','amount (NET)':3,'明細':[{'会社名':'丙'}]}",
                Map.of("key", "2", AvroNames.adjust("会社名"), "丁"))
            .drain();

    assertThat(sink.letters).isEmpty();
    assertThat(record(app, "1").values())
        .containsAllEntriesOf(Map.of("a", "甲", "b", "乙", "n", "3"));
    assertThat(record(app, "1").rows("lines").get(0)).containsEntry("c", "丙");
    assertThat(record(app, "2").text("a")).isEqualTo("丁");
  }

  @Test
  void aSharedLabelIsRefusedUntilARenameChooses() {
    String event = "{'key':'1','電話':'03'}";

    assertThat(byLabel().send(event).drain().letters)
        .singleElement()
        .satisfies(
            letter -> assertThat(letter.reason()).contains("\"tel_2\"", "field.renames=電話:tel_1"));
    assertThat(app.records()).isEmpty();

    byLabel("field.renames", "電話:tel_2").send(event).drain();
    assertThat(record(app, "1").values()).containsAllEntriesOf(Map.of("tel_1", "", "tel_2", "03"));
  }

  @Test
  void aLabelBeatsACodeUnlessARenameSaysOtherwise() {
    app.form().relabel("b", "a");

    byLabel().send("{'key':'1','a':'x'}").drain();
    byLabel("field.renames", "a:a").send("{'key':'1','a':'y'}").drain();

    assertThat(record(app, "1").values()).containsAllEntriesOf(Map.of("b", "x", "a", "y"));
  }

  @Test
  void swappedLabelsStopTheTaskBeforeAValueReachesTheOtherField() {
    FakeWorker sink = byLabel();
    changeForm(
        sink,
        () -> {
          app.form().relabel("a", "担当者");
          app.form().relabel("b", "会社名");
        });

    sink.send("{'key':'1','n':1}").drain();
    assertThatThrownBy(() -> sink.send("{'key':'1','会社名':'after'}").drain())
        .hasMessageContainingAll("field.renames=会社名:a", "field.renames=会社名:b");
    assertThat(record(app, "1").values())
        .containsAllEntriesOf(Map.of("a", "before", "b", "", "n", "1"));
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void aLabelThatMovesInTwoStepsIsNoticedToo() {
    FakeWorker sink = byLabel();
    changeForm(sink, () -> app.form().remove("a"));
    assertThat(logOf(() -> sink.send("{'key':'1','会社名':'x','n':1}").drain()))
        .contains("\"会社名\" is not a field");
    app.form().relabel("b", "会社名");

    assertThatThrownBy(() -> sink.send("{'key':'1','会社名':'y','n':2}").drain())
        .hasMessageContaining("meant the field \"a\"");
    assertThat(record(app, "1").text("b")).isEmpty();
  }

  @Test
  void aLabelFollowsItsFieldToANewCode() {
    FakeWorker sink = byLabel();
    changeForm(sink, () -> app.form().rename("a", "company"));

    sink.send("{'key':'1','会社名':'after'}").drain();

    assertThat(record(app, "1").text("company")).isEqualTo("after");
  }

  @Test
  void theKeyAndARenameMayBeLabelsAndWrongOnesGetNearMatches() {
    app.form().relabel("key", "顧客番号");
    FakeWorker sink = byLabel("kintone.update.key", "顧客番号", "field.renames", "firm:会社名");

    assertThat(LookupRefreshTest.errors(sink)).isEmpty();
    sink.send("{'顧客番号':'1','firm':'甲'}").drain();

    assertThat(record(app, "1").text("a")).isEqualTo("甲");
    assertThat(LookupRefreshTest.errors(byLabel("kintone.update.key", "顧客番後")))
        .contains("Did you mean \"顧客番号\"?");
    assertThat(LookupRefreshTest.errors(byLabel("field.renames", "firm:会社各")))
        .contains("Did you mean \"会社名\"?");
    assertThat(LookupRefreshTest.errors(byLabel("field.renames", "phone:電話")))
        .contains("\"tel_1\"", "\"tel_2\"");
  }

  @Test
  void validationWarnsOfSharedLabelsAndOfAKeyPartThatLooksLikeATypo() {
    assertThat(logOf(() -> LookupRefreshTest.errors(byLabel("update.key.from", "会社各,line_no"))))
        .contains("\"電話\" is the label of \"tel_1\" and \"tel_2\"", "Did you mean \"会社名\"?")
        .doesNotContain("line_no");
  }

  @Test
  void anIgnoredNullKeepsTheValueAndEmptyTextStillClears() {
    app.insert(Map.of("key", "1", "a", "甲", "b", "乙", "n", 1, "lines", List.of(Map.of("qty", 1))));

    FakeWorker sink =
        sink(app, "null.handling.mode", "ignore")
            .send(
                "{'key':'1','tel_1':'03'}",
                "{'key':'1','a':null,'b':'','n':{'value':null},'lines':null,'tel_1':null}",
                "{'key':'2','n':null}")
            .drain();

    assertThat(sink.letters).isEmpty();
    assertThat(record(app, "1").values())
        .containsAllEntriesOf(Map.of("a", "甲", "b", "", "n", "1", "tel_1", "03"));
    assertThat(record(app, "1").rows("lines")).hasSize(1);
    assertThat(record(app, "2").text("n")).isEqualTo("5");
  }

  @Test
  void anIgnoredNullInARequiredFieldIsFineOnlyIfTheRecordHasAValue() {
    app.insert(Map.of("key", "1", "a", "甲"));
    app.form().change("a", Field::required);

    FakeWorker sink =
        sink(app, "null.handling.mode", "ignore")
            .send("{'key':'1','a':null,'b':'x'}", "{'key':'2','a':null}")
            .drain();

    assertThat(sink.rejected()).containsExactly(1L);
    assertThat(record(app, "1").text("b")).isEqualTo("x");
  }
}
