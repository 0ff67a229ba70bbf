package io.github.kintoneconnect.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.header.ConnectHeaders;
import org.apache.kafka.connect.storage.SimpleHeaderConverter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnavailableFieldsTest extends SinkTestBase {
  private static final String HEADER = "kintone.unavailable.fields";
  private static final ObjectMapper JSON = new ObjectMapper();

  private final SimulatedApp app =
      app(
          Field.text("給与"),
          Field.text("memo"),
          Field.table("items", Field.text("品名"), Field.number("原価")));

  private static FakeWorker send(FakeWorker sink, SchemaAndValue header, Object value) {
    return sink.append(
        FakeWorker.TOPIC,
        null,
        null,
        null,
        value instanceof String text ? text.replace('\'', '"') : value,
        new ConnectHeaders().add(HEADER, header));
  }

  private static SchemaAndValue parsed(String header) {
    return new SimpleHeaderConverter()
        .toConnectHeader("", HEADER, header == null ? null : header.getBytes(UTF_8));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "給与",
        "a, b",
        "a: [ ] {x}",
        "say \"hi\"",
        "a\\b",
        "a.b",
        "2024-07-05",
        "12",
        "null",
        "🍣",
        "a\tb"
      })
  void aListedNullLeavesItsFieldHoweverTheHeaderArrives(String name)
      throws JsonProcessingException {
    String text = JSON.writeValueAsString(List.of(name));
    String escaped =
        JSON.writer().with(JsonWriteFeature.ESCAPE_NON_ASCII).writeValueAsString(List.of(name));
    List<SchemaAndValue> headers = new ArrayList<>(List.of(parsed(text), parsed(escaped)));
    for (Object value :
        List.of(text, text.getBytes(UTF_8), List.of(name), JSON.writeValueAsString(text))) {
      headers.add(new SchemaAndValue(null, value));
    }
    // A list setting cannot hold a comma, so that name stays unknown to the form.
    boolean renamed = !name.contains(",");
    FakeWorker sink =
        sink(app, "field.renames", renamed ? name + ":給与" : "", "unknown.fields", "ignore");
    for (int i = 0; i < headers.size(); i++) {
      app.insert(Map.of("key", "K" + i, "給与", "kept", "memo", "old"));
      Map<String, Object> event = new HashMap<>(Map.of("key", "K" + i));
      event.put(name, null);
      event.put("memo", null);
      send(sink, headers.get(i), event);
    }

    assertThat(logOf(sink::drain)).doesNotContain("WARN");
    assertThat(app.records())
        .allSatisfy(
            stored ->
                assertThat(stored.values()).containsEntry("給与", "kept").containsEntry("memo", ""));
  }

  @Test
  void aListedFieldThatHasAValueIsWrittenAndAvroNamesAreListedAsTheyAre() {
    app.insert(Map.of("key", "K", "給与", "kept", "memo", "old"));
    String salary = AvroNames.adjust("給与");

    send(
            sink(app),
            parsed("[\"" + salary + "\",\"memo\"]"),
            "{'key':'K','" + salary + "':null,'memo':'new'}")
        .drain();

    assertThat(record(app, "K").values()).containsEntry("給与", "kept").containsEntry("memo", "new");
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"", "給与", "[\"給与\"", "[1]", "{\"給与\":true}", "[\"\uFFFD\"]", "[null]"})
  void anUnreadableHeaderRejectsOnlyEventsWithANull(String header) {
    app.insert(Map.of("key", "K", "給与", "kept"));
    FakeWorker sink = sink(app);
    send(sink, parsed(header), "{'key':'K','給与':null}");
    send(sink, parsed(header), "{'key':'K','memo':'new'}").drain();

    assertThat(sink.letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains(HEADER, "header.converter"));
    assertThat(record(app, "K").values()).containsEntry("給与", "kept").containsEntry("memo", "new");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{'品名':'a','原価':null},{'品名':'changed','原価':null}]",
        "'[{\\'品名\\':\\'a\\',\\'原価\\':null},{\\'品名\\':\\'changed\\',\\'原価\\':null}]'",
        "{'type':'SUBTABLE','value':[{'id':'1','value':{'品名':{'value':'a'},'原価':null}},{'value':{'品名':{'value':'changed'},'原価':{'type':'NUMBER','value':null}}}]}"
      })
  void aListedColumnKeepsItsCells(String rows) {
    app.insert(
        Map.of(
            "key", "K", "items", List.of(Map.of("品名", "a", "原価", 1), Map.of("品名", "b", "原価", 2))));

    send(sink(app), parsed("[\"items.原価\"]"), "{'key':'K','items':" + rows + "}").drain();

    assertThat(record(app, "K").rows("items"))
        .extracting(row -> row.get("品名") + " " + row.get("原価"))
        .containsExactly("a 1", "changed 2");
  }

  @Test
  void aListedNameThatTheEventLacksIsWarnedOf() {
    FakeWorker sink = send(sink(app), parsed("[\"salary\"]"), "{'key':'K','給与':null}");

    assertThat(logOf(sink::drain)).contains("lists \"salary\"", "field.renames");
  }
}
