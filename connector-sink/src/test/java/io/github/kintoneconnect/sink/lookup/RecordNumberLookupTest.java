package io.github.kintoneconnect.sink.lookup;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.convert.LookedUpKeyReader;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.event.EventDecoder;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.write.RequestPermit;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The simulator has no lookups by record number, so plain fields are described as one here. */
class RecordNumberLookupTest {
  @ParameterizedTest
  @CsvSource({"true,2", "false,ITEM-2", "false,2"})
  void theRecordsThatHoldTheNumberAreFoundAndTheirNumbersComparedAsRounded(
      boolean numeric, String held) {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp items =
          kintone.createApp(AppSpec.named("Items").code("ITEM").fields(Field.text("rate")));
      items.insert(Map.of("rate", "9"));
      items.insert(Map.of("rate", "1.23456"));
      SimulatedApp orders =
          kintone.createApp(
              "Orders", numeric ? Field.number("item") : Field.text("item"), Field.number("copy"));
      orders.insert(Map.of("item", held, "copy", "1.2346"));
      long stale = orders.insert(Map.of("item", held, "copy", "1.2"));
      orders.insert(Map.of("item", "1", "copy", "0"));
      SinkConfig config =
          new SinkConfig(
              Map.of(
                  "kintone.base.url",
                  kintone.baseUrl(),
                  "kintone.api.token",
                  orders.token() + "," + items.token(),
                  "kintone.app",
                  Long.toString(orders.id()),
                  "kintone.update.key",
                  "item",
                  "write.mode",
                  "refresh_lookups"));
      TopicRoute route = config.routes().all().get(0);
      try (KintoneClient client = config.common().openClient(Clock.systemUTC())) {
        TargetApp target =
            new TargetApp(
                route,
                client,
                call -> {},
                new RequestPermit(new RequestBudget(0, Clock.systemUTC())));
        WritableForm form =
            new WritableForm(
                route, withLookup(target.app().form(), items.id()), NumberPrecision.DEFAULT);
        RefreshedLookup lookup = RefreshedLookup.of(form, app -> target.forOneCall(app).form());
        LookedUpKeyReader keys =
            new LookedUpKeyReader(form, lookup.lookedUpForm(), config.common().renames(), null);
        RefreshGroup group =
            RefreshGroup.firstOf(
                List.of(event("{\"_id\":2}"), event("{\"Record_number\":\"ITEM-2\"}")),
                new LookupForms.Version(lookup, keys));
        StaleRecordFinder finder =
            new StaleRecordFinder(lookup, group.keys(), target, warning -> {});

        assertThat(group.changes()).allMatch(RecordChange::touchesRecord);
        assertThat(group.keys()).containsExactly("2");
        assertThat(finder.staleAmong(finder.nextPage()))
            .extracting(StaleRecord::id)
            .containsExactly(stale);
      }
    }
  }

  private static SinkEvent event(String json) {
    return new EventDecoder()
        .decode(new SinkRecord("t", 0, null, null, null, json, 0), Instant.EPOCH);
  }

  private static Form withLookup(Form form, long app) {
    Lookup lookup = new Lookup(app, "Record_number", Map.of("copy", "rate"));
    return new Form(
        form.revision(),
        form.fields().stream()
            .map(
                field ->
                    new FormField(
                        field.code(),
                        field.label(),
                        field.type(),
                        field.enabled(),
                        field.access(),
                        field.constraints(),
                        field.defaultValue(),
                        field.calcFormat(),
                        field.code().equals("item") ? lookup : null,
                        field.columns()))
            .toList());
  }
}
