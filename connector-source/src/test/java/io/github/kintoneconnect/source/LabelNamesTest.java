package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LabelNamesTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline().set("field.names", "label");

  private final SimulatedApp app =
      pipeline.app(
          AppSpec.named("Customers")
              .fields(
                  Field.text("no").label("顧客番号").unique(),
                  Field.text("tel").label("電話"),
                  Field.text("fax").label("FAX"),
                  Field.table("calls", Field.text("callee").label("電話")).label("Calls")));

  @BeforeEach
  void aCustomer() {
    app.insert(
        Map.of("no", "C1", "tel", "03", "fax", "06", "calls", List.of(Map.of("callee", "09"))));
  }

  private List<String> errors() {
    return new KintoneSourceConnector()
        .validate(pipeline.settings).configValues().stream()
            .flatMap(setting -> setting.errorMessages().stream())
            .toList();
  }

  private void mend(String error) {
    pipeline.set("field.renames", error.replaceFirst("(?s).*set field\\.renames=(\\S+).*", "$1"));
  }

  private Struct afterAnEdit() {
    app.update(1, Map.of());
    return Pipeline.value(pipeline.run(Duration.ofMinutes(1)).get(0));
  }

  @Test
  void fieldsTablesAndColumnsHaveTheirLabelsUnlessRenamed() {
    Struct value =
        Pipeline.value(pipeline.set("field.renames", "fax:facsimile").start().drain().get(0));

    assertThat(Stream.of("顧客番号", "電話", "facsimile").map(value::get))
        .containsExactly("C1", "03", "06");
    assertThat(value.<Struct>getArray("Calls").get(0).get("電話")).isEqualTo("09");
    assertThat(value.schema().field("電話").schema().parameters())
        .containsEntry("kintone.code", "tel");
  }

  @Test
  void aTablesTopicHasItsLabel() {
    SourceRecord row =
        pipeline.set("table.topics", true).set("key.field", "no").start().drain().get(1);

    assertThat(row.topic()).isEqualTo("kintone.1.Calls");
    assertThat(((Struct) row.key()).get("顧客番号")).isEqualTo("C1");
    assertThat(Pipeline.value(row).get("電話")).isEqualTo("09");
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "avro"})
  void oneSettingMendsEveryClash(String adjustment) {
    app.form()
        .add(Field.text("mobile").label("電話"))
        .add(Field.text("home").label("電話"))
        .add(Field.text("old").label("_id"))
        .add(Field.text("other").label("tel"))
        .addColumn("calls", Field.text("owner").label("顧客番号"));
    pipeline
        .set("field.name.adjustment.mode", adjustment)
        .set("table.topics", true)
        .set("key.field", "no")
        .set("field.renames", "fax:f");

    String error = errors().get(0);

    assertThat(error)
        .contains(
            "\"home\" and \"mobile\"",
            "field.renames=fax:f,mobile:mobile,old:old,tel:tel_2,owner:owner");
    mend(error);
    assertThat(errors()).isEmpty();
    assertThat(Pipeline.value(pipeline.start().drain().get(0)).get("tel_2")).isEqualTo("03");
  }

  @Test
  void aNewLabelIsANewName() {
    pipeline.start().drain();
    app.form().relabel("tel", "電話番号");
    pipeline.run(Duration.ofMinutes(11));

    assertThat(afterAnEdit().get("電話番号")).isEqualTo("03");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void labelsThatAreSwappedStopTheAppUntilTheNamesAreChosen(boolean whileStopped) {
    pipeline.start().drain();
    app.form().relabel("tel", "FAX").relabel("fax", "電話");
    pipeline.run(Duration.ofMinutes(11));
    if (whileStopped) {
      pipeline.start();
    }

    assertThatThrownBy(this::afterAnEdit)
        .hasMessageContaining("The name \"電話\" would pass from the field \"tel\" to \"fax\"")
        .satisfies(failure -> mend(failure.getMessage()));

    assertThat(pipeline.topic).hasSize(1);
    Struct value = Pipeline.value(pipeline.start().drain().get(0));
    assertThat(Stream.of("tel", "fax").map(value::get)).containsExactly("03", "06");
  }

  @Test
  void aNameThatWasGivenUpLongAgoPassesOnOnlyByARename() {
    pipeline.start().drain();
    app.form().remove("tel");
    pipeline.start();
    afterAnEdit();
    app.form().relabel("fax", "電話");

    assertThatThrownBy(() -> pipeline.start().drain())
        .hasMessageContaining("would pass from the field \"tel\"");
    pipeline.set("field.renames", "fax:電話").start();
    assertThat(afterAnEdit().get("電話")).isEqualTo("06");
    pipeline.set("field.renames", "").start();
    assertThat(afterAnEdit().get("電話")).isEqualTo("06");
  }

  @Test
  void aClashThatAppearsLaterLeavesTheNameWithTheFieldThatHadIt() {
    pipeline.start().drain();
    app.form().add(Field.text("a").label("電話"));

    assertThatThrownBy(this::afterAnEdit).hasMessageContaining("set field.renames=a:a");
  }

  @Test
  void theKeysKeptNameIsAdjustedOnceNamesMustSuitAvro() {
    pipeline.set("key.field", "no").start().drain();

    for (int restarts = 0; restarts < 2; restarts++) {
      pipeline.set("field.name.adjustment.mode", "avro").start();
      assertThat(afterAnEdit().get(AvroNames.adjust("顧客番号"))).isEqualTo("C1");
    }
  }

  @Test
  void theKeyKeepsItsNameSoThatItsTombstoneStillMatches() {
    SourceRecord first = pipeline.set("key.field", "no").start().drain().get(0);
    app.form().relabel("no", "番号");
    app.delete(1);

    assertThat(pipeline.start().run(Pipeline.ROUND))
        .singleElement()
        .extracting(SourceRecord::key)
        .isEqualTo(first.key());
    assertThat(pipeline.log()).contains("keeps the name \"顧客番号\"");
  }
}
