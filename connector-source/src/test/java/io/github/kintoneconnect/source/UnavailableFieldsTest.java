package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.header;
import static io.github.kintoneconnect.source.Pipeline.value;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UnavailableFieldsTest {
  private static final String HEADER = "kintone.unavailable.fields";

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private final SimulatedApp app =
      pipeline.app(
          AppSpec.named("Staff")
              .fields(
                  Field.text("name"),
                  Field.number("給与"),
                  Field.table("明細", Field.text("item"), Field.number("原価"))));

  private long add(String name, int rows) {
    return app.insert(
        Map.of(
            "name",
            name,
            "給与",
            300,
            "明細",
            Collections.nCopies(rows, Map.of("item", "i", "原価", 5))));
  }

  private static List<Object> headers(List<SourceRecord> messages) {
    return messages.stream().map(message -> header(message, HEADER)).toList();
  }

  @Test
  void aFieldHiddenInSomeRecordsIsListedForThoseAloneAndWarnedOfOnce() {
    List.of("a", "boss", "c", "boss").forEach(name -> add(name, 0));
    app.permissions().hideField("給与", record -> record.text("name").equals("boss"));

    List<SourceRecord> messages = pipeline.start().drain();

    assertThat(headers(messages)).containsExactly(null, "[\"給与\"]", null, "[\"給与\"]");
    assertThat(value(messages.get(1)).get("給与")).isNull();
    assertThat(pipeline.log()).containsOnlyOnce("does not show \"給与\"");
    assertThat(pipeline.metric(app, "records-with-hidden-fields-total")).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"connect", "json"})
  void aHiddenColumnIsListedOnceUnderTheNamesOfTheMessage(String nested) {
    add("a", 3);
    add("b", 0);
    app.permissions().hideField("原価").hideField("給与");
    pipeline.set("field.renames", "明細:lines,原価:cost,給与:pay").set("nested.handling.mode", nested);

    assertThat(headers(pipeline.start().drain()))
        .containsExactly("[\"lines.cost\",\"pay\"]", "[\"pay\"]");
  }

  @Test
  void aHiddenSubtableIsListedWhole() {
    add("a", 2);
    app.permissions().hideField("明細");

    assertThat(headers(pipeline.start().drain())).containsExactly("[\"明細\"]");
  }

  @Test
  void emptyUnlistedSwitchedOffAndUncomputableFieldsAreNotListed() {
    app.form().add(Field.calc("ratio", "1 / 0"));
    app.insert(Map.of());
    app.permissions().hideField("給与");

    List<SourceRecord> messages =
        pipeline.set("kintone.fields", "name,ratio,明細,Status").start().drain();

    assertThat(value(messages.get(0)).get("ratio")).isNull();
    assertThat(headers(messages)).containsOnlyNulls();
  }

  @Test
  void aFieldThatIsHiddenAndShownAgainIsListedOnlyInBetween() {
    long id = add("a", 0);
    pipeline.start().drain();

    app.permissions().hideField("給与");
    app.update(id, Map.of());
    pipeline.run(POLL);
    app.permissions().showField("給与");
    app.update(id, Map.of());
    pipeline.run(POLL);

    assertThat(headers(pipeline.topic)).containsExactly(null, "[\"給与\"]", null);
    assertThat(value(pipeline.topic.get(2)).get("給与")).isNotNull();
  }

  @Test
  void aFieldThatTheFormHidesTooLeavesTheSchemaAndIsNeverSentAsNull() {
    long id = add("a", 0);
    pipeline.start().drain();

    app.permissions().hideFieldAlsoInForm("給与");
    app.update(id, Map.of());
    assertThat(pipeline.run(POLL).get(0).valueSchema().field("給与")).isNull();

    app.permissions().showField("給与");
    app.update(id, Map.of());
    assertThat(value(pipeline.run(POLL).get(0)).get("給与")).isNotNull();
  }

  @Test
  void aFlaggedDeletionListsNothing() {
    long id = add("a", 0);
    app.permissions().hideField("給与");
    pipeline.set("deletes.handling.mode", "flag").start().drain();
    app.delete(id);

    assertThat(headers(pipeline.run(ROUND))).hasSize(1).containsOnlyNulls();
  }
}
