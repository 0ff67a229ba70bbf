package io.github.kintoneconnect.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.header.ConnectHeaders;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CdcEventsTest extends SinkTestBase {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final SimulatedApp app = app(Field.text("name"), Field.text("type"));

  private static List<DryRun.Outcome> dryRun(FakeWorker sink, List<?> values) {
    return DryRun.of(
        sink.settings,
        IntStream.range(0, values.size())
            .mapToObj(i -> new SinkRecord(FakeWorker.TOPIC, 0, null, "K", null, values.get(i), i))
            .toList());
  }

  private static FakeWorker keyed(FakeWorker sink, String value) {
    return sink.append(FakeWorker.TOPIC, null, "K", null, value.replace('\'', '"'));
  }

  @ParameterizedTest
  @EnumSource
  void updatesAndDeletionsAreAppliedAsTheDryRunSays(CdcProducer producer) {
    app.insert(Map.of("key", "A", "name", "old"));
    app.insert(Map.of("key", "B", "name", "old"));
    FakeWorker sink = sink(app, "delete.enabled", "true", "unknown.fields", "reject");
    List<String> events = List.of(producer.update("A"), producer.deletion("B"));
    assertThat(dryRun(sink, events))
        .extracting(DryRun.Outcome::action)
        .containsExactly(DryRun.Action.UPDATE, DryRun.Action.DELETE);

    // The tombstone's key names no record, so only the event before it explains it.
    sink.send(events.get(0)).append(FakeWorker.TOPIC, null, Map.of("pk", 1), null, events.get(1));
    sink.tombstone(Map.of("pk", 1));

    assertThat(sink.drain().letters).isEmpty();
    assertThat(app.records())
        .singleElement()
        .satisfies(
            stored ->
                assertThat(stored.values())
                    .containsEntry("key", "A")
                    .containsEntry("name", "new")
                    .containsEntry("type", ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'type':'DELETE_RECORD','app':{'id':'1'},'recordId':'7'} | Kintone webhook
      {'type':'ADD_RECORD','app':{'id':'1'},'record':{'key':{'value':'K'}}} | Kintone webhook
      {'type':'UPDATE_RECORD','app':{'id':'1'},'record':{}} | Kintone webhook
      {'type':'UPDATE_STATUS','app':{'id':'1'},'record':{}} | Kintone webhook
      {'type':'ADD_RECORD_COMMENT','recordId':'7','comment':{}} | Kintone webhook
      {'table':'t','type':'DELETE','data':[{'key':'K'},{'key':'L'}]} | Canal event holds 2 rows
      {'action':'D','table':'t','identity':[{'name':'key','value':'K'}]} | wal2json
      {'change':[{'kind':'delete','oldkeys':{}}]} | wal2json
      {'eventName':'REMOVE','dynamodb':{}} | DynamoDB
      {'name':null,'ChangeEventHeader':{'changeType':'DELETE'}} | Salesforce
      {'type':'DELETE','table':'t','record':null,'old_record':{'key':'K'}} | unwrap "old_record"
      {'before':{'key':'K'},'after':null,'type':'x'} | CockroachDB
      {'op':'u','after':null,'source':{},'updateDescription':{}} | capture.mode
      {'operationType':'update','documentKey':{'key':'K'}} | updateLookup
      {'data':{'key':'K','name':null},'headers':{'operation':'UPDATE','columnMask':'01'}} | columnMask
      {'op_type':'X','after':{'name':null}} | unknown operation "x"
      {'name':null,'cdc_op':'d'} | "cdc_op:__op"
      {'name':null,'__op':'gone'} | no operation of Debezium
      {'name':null,'__DELETED':'yes'} | neither true nor false
      """)
  void whatCannotBeAppliedIsRejectedWithItsToolAndTheWayOut(String event, String reason) {
    app.insert(Map.of("key", "K", "name", "old"));
    FakeWorker sink = keyed(sink(app, "delete.enabled", "true"), event);
    DryRun.Outcome foreseen = dryRun(sink, List.of(event.replace('\'', '"'))).get(0);

    assertThat(foreseen.reason()).contains(reason);
    assertThat(sink.drain().letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).endsWith(foreseen.reason()));
    assertThat(record(app, "K").values()).containsEntry("name", "old").containsEntry("type", "");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'name':null,'__op':'t'}",
        "{'OP':'t','SOURCE':{},'AFTER':null}",
        "{'table':'S.T','op_type':'T','op_ts':'x','name':null}",
        "{'database':'d','table':'t','type':'table-alter','sql':'ALTER'}",
        "{'database':'d','table':'t','type':'bootstrap-start','data':{}}",
        "{'database':'d','table':'t','type':'TRUNCATE','isDdl':true,'data':null,'sql':'TRUNCATE'}",
        "{'control':{},'metadata':{'record-type':'control','operation':'drop-table'}}",
        "{'name':'earlier','header__change_oper':'B'}"
      })
  void eventsAboutNoNewRowAreSkippedWithAWarning(String event) {
    app.insert(Map.of("key", "K", "name", "old"));
    FakeWorker sink = keyed(sink(app, "delete.enabled", "true"), event);

    assertThat(logOf(sink::drain)).contains("are skipped");
    assertThat(sink.letters).isEmpty();
    assertThat(record(app, "K").values()).containsEntry("name", "old").containsEntry("type", "");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'name':'new','Op':'D'} | op | ``
      {'name':'new','op_type':'D'} | op_type | ``
      {'name':'new','operation':'delete'} | operation | ``
      {'name':'new','__DELETED':'true','__op':'d'} | __deleted | ``
      {'name':'new','__deleted':'true','__op':'d'} | removed | __deleted:removed
      {'name':'new','database':'d','table':'t','type':'delete','data':{'a':1}} | data | ``
      {'name':'new','type':'DELETE_RECORD','recordId':'7'} | recordId | ``
      {'name':'new','type':'delete','table':'7'} | unused | ``
      {'name':'new','OP':'u','source':{'a':1}} | source | ``
      {'name':'new','_id':1,'_revision':1,'op':'D'} | unused | ``
      {'op':'c','after':{'name':'new','op_type':'D'}} | unused | ``
      """)
  void whatOnlyLooksLikeAMarkerOrHasAFieldIsData(String event, String field, String renames) {
    app.form().add(Field.textArea(field));
    app.insert(Map.of("key", "K", "name", "old"));

    assertThat(
            keyed(sink(app, "delete.enabled", "true", "field.renames", renames), event)
                .drain()
                .letters)
        .isEmpty();
    assertThat(record(app, "K").text("name")).isEqualTo("new");
  }

  @ParameterizedTest
  @CsvSource({
    "gone:__deleted,gone,true",
    "gone:_deleted,GONE,1",
    "cdc_op:__op,cdc_op,d",
    "__deleted:nowhere,__deleted,true"
  })
  void aMarkerCountsBeforeAndAfterItIsRenamed(String renames, String name, String value) {
    app.insert(Map.of("key", "K", "name", "old"));

    keyed(
            sink(app, "delete.enabled", "true", "field.renames", renames),
            "{'name':null,'" + name + "':'" + value + "'}")
        .drain();

    assertThat(app.size()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "__op,d,0,0",
    "__op,\"d\",0,0",
    "op,d,0,0",
    "ce_iodebeziumop,d,0,0",
    "dbz.op,d,1,1",
    "__op,t,1,0"
  })
  void anOperationInAHeaderNeverLetsADeletedRowBeWritten(
      String header, String value, int left, int rejected) {
    app.insert(Map.of("key", "K", "name", "old"));
    FakeWorker sink =
        sink(app, "delete.enabled", "true")
            .append(
                FakeWorker.TOPIC,
                null,
                "K",
                null,
                "{\"name\":null}",
                new ConnectHeaders().add(header, new SchemaAndValue(null, value.getBytes(UTF_8))));

    assertThat(sink.drain().letters).hasSize(rejected);
    assertThat(app.records()).hasSize(left).allMatch(stored -> stored.text("name").equals("old"));
  }

  @Test
  void aColumnThatGoldenGateDidNotLogIsLeftAsItIs() {
    app.insert(Map.of("key", "K", "name", "old", "type", "old"));

    keyed(
            sink(app, "unknown.fields", "reject"),
            "{'op_type':'U','name':null,'name_isMissing':true,'type':null,'type_isMissing':false}")
        .drain();

    assertThat(record(app, "K").values()).containsEntry("name", "old").containsEntry("type", "");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void noMutatedDeletionEndsAsAWrite(boolean deletes) throws JsonProcessingException {
    long seed = deletes ? 11 : 12;
    Random random = new Random(seed);
    List<CdcProducer> producers = List.of(CdcProducer.values());
    List<Object> events = new ArrayList<>();
    for (int i = 0; i < 3_000; i++) {
      CdcProducer producer = producers.get(i % producers.size());
      Object value = mutated(JSON.readTree(producer.deletion("K")), random);
      if (random.nextInt(4) == 0) {
        value = Map.of("schema", Map.of("type", "struct"), "payload", value);
      }
      String text = JSON.writeValueAsString(value);
      events.add(
          List.of(
                  value,
                  text,
                  ("\uFEFF" + text).getBytes(UTF_8),
                  text.substring(0, 1 + random.nextInt(text.length())))
              .get(random.nextInt(4)));
    }
    app.insert(Map.of("key", "K", "name", "old"));
    FakeWorker sink =
        sink(
            app,
            "delete.enabled",
            "" + deletes,
            "unknown.fields",
            "ignore",
            "max.consecutive.mismatches",
            "0");

    List<DryRun.Outcome> outcomes = dryRun(sink, events);
    for (int i = 0; i < events.size(); i++) {
      assertThat(outcomes.get(i).action())
          .as("seed %d, event %d: %s", seed, i, events.get(i))
          .isIn(DryRun.Action.DELETE, DryRun.Action.SKIP, DryRun.Action.REJECT);
      sink.append(FakeWorker.TOPIC, null, "K", null, events.get(i));
    }
    assertThat(sink.drain().rejected())
        .hasSizeLessThan(events.size() / 2)
        .isEqualTo(
            IntStream.range(0, events.size())
                .filter(i -> outcomes.get(i).action() == DryRun.Action.REJECT)
                .mapToObj(i -> (long) i)
                .toList());
    assertThat(sink.metric("written-total")).isZero();
    assertThat(app.size()).isEqualTo(deletes ? 0 : 1);
  }

  /** The same event in another case, order and padding, with nulls dropped and members added. */
  private static Object mutated(JsonNode node, Random random) {
    if (node.isArray()) {
      return node.valueStream().map(item -> mutated(item, random)).toList();
    } else if (!node.isObject()) {
      return node.isNull()
          ? null
          : random.nextBoolean()
              ? respelled(node.asText(), random)
              : JSON.convertValue(node, Object.class);
    }
    List<Map.Entry<String, JsonNode>> members = new ArrayList<>(node.properties());
    Collections.shuffle(members, random);
    Map<String, Object> object = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> member : members) {
      if (!member.getValue().isNull() || random.nextBoolean()) {
        object.put(respelled(member.getKey(), random), mutated(member.getValue(), random));
      }
    }
    if (node.size() > 1 && random.nextBoolean()) {
      object.putIfAbsent(List.of("name", "extra", "ts_ms", "__lsn").get(random.nextInt(4)), "x");
    }
    return object;
  }

  private static String respelled(String text, Random random) {
    return List.of(
            text,
            text,
            text.toUpperCase(Locale.ROOT),
            text.toLowerCase(Locale.ROOT),
            " " + text + " ")
        .get(random.nextInt(5));
  }
}
