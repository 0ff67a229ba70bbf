package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Permission;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableRowsValidationTest extends RowTestBase {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      kintone.topic.events.table     | itmes     | Did you mean "items"?
      kintone.topic.events.table     | 明細      | is a label: use the field code "items"
      kintone.topic.events.table     | note      | has no table "note"
      kintone.topic.events.table.key | lien      | Did you mean "line"?
      kintone.topic.events.table.key | key       | has no column "key"
      kintone.topic.events.table.key | row       | and _row for the position
      kintone.topic.events.table.key | scan      | cannot identify a row
      expected.revision.field        | _revision | A row is written to the revision
      """)
  void validationNamesTheSettingAndWhatWasMeant(String setting, String value, String message) {
    Map<String, String> settings = rows("line", "topics", "events").settings;
    settings.put(setting, value);

    assertThat(new KintoneSinkConnector().validate(settings).configValues())
        .filteredOn(checked -> !checked.errorMessages().isEmpty())
        .singleElement()
        .satisfies(
            checked -> assertThat(checked.name()).isEqualTo(setting),
            checked -> assertThat(checked.errorMessages().toString()).contains(message));
  }

  @Test
  void validationNeedsPermissionToViewAndOffersTheTablesAndRowKeys() {
    Map<String, String> settings =
        sink(
                app,
                "topics",
                "events",
                "kintone.table",
                "items",
                "kintone.table.key",
                "_row",
                "field.renames",
                "line_no:_row")
            .settings;
    Map<String, ConfigValue> good = validate(settings);
    settings.put("kintone.api.token", app.newToken(Permission.EDIT, Permission.ADD).value());

    assertThat(good.values()).allMatch(checked -> checked.errorMessages().isEmpty());
    assertThat(good.get("kintone.table").recommendedValues()).containsExactly("items");
    assertThat(good.get("kintone.table.key").recommendedValues())
        .containsExactly("customer", "item", "line", "qty", "_row");
    assertThat(validate(settings).get("kintone.api.token").errorMessages().toString())
        .contains("kintone.table needs permission to view");
  }

  @Test
  void aDryRunJudgesEachRowAfterThoseBeforeIt() {
    order("K", "a");

    List<DryRun.Outcome> outcomes =
        dryRun(
            rows("line", "reference.wait.ms", "5000"),
            "{'key':'K','line':2,'item':'b'}",
            "{'key':'none','line':1}",
            "{'key':'K','line':2,'item':'b'}",
            "{'key':'K','line':2,'qty':3}",
            "{'key':'K','line':1,'_deleted':true}",
            "{'key':'K','line':1,'_deleted':true}");

    assertThat(outcomes)
        .map(outcome -> outcome.action().name())
        .containsExactly("INSERT", "REJECT", "SKIP", "UPDATE", "DELETE", "SKIP");
    assertThat(outcomes.get(0).values())
        .isEqualTo(Map.of("items", List.of(Map.of("line", "2", "item", "b"))));
    assertThat(outcomes.get(4).values()).isEqualTo(Map.of("items", List.of(Map.of("line", "1"))));
    assertThat(outcomes.get(1).reason()).contains("after a wait of 5000 ms");
    assertThat(app.usage().writeCalls()).isZero();
  }

  private static Map<String, ConfigValue> validate(Map<String, String> settings) {
    return new KintoneSinkConnector()
        .validate(settings).configValues().stream()
            .collect(Collectors.toMap(ConfigValue::name, checked -> checked));
  }
}
