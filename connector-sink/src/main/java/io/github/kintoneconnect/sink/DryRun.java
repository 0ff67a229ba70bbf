package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.sink.comment.CommentDryRun;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.RowChange;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.event.EventDecoder;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.lookup.LookupRefreshDryRun;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.status.StatusDryRun;
import io.github.kintoneconnect.sink.write.DryRunPlanner;
import io.github.kintoneconnect.sink.write.DryRunResult;
import io.github.kintoneconnect.sink.write.RequestPermit;
import io.github.kintoneconnect.sink.write.RouteWriter;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.connect.sink.SinkRecord;

/** What the sink would do, worked out by its own code without Kafka. It never writes or uploads. */
public final class DryRun {
  private static final String ONE_WAY =
      "A dry run has no headers, so it does not show which events the two-way sync would skip as echoes or lost conflicts.";

  /** What an event would do. */
  public enum Action {
    INSERT,
    UPDATE,
    /** An insert or an update: the records are not read, or cannot be. */
    UPSERT,
    DELETE,
    COMMENT,
    SKIP,
    REJECT
  }

  /**
   * The fate of one event.
   *
   * @param key the update key's value, or empty
   * @param values by field code, as Kintone would get them: text, and lists of text or of rows. A
   *     person is their code, a file its name, and empty text clears a field
   * @param reason why it would be skipped or rejected
   * @param processActions the names of those that it would take, in order, or how many lookups it
   *     would refresh
   */
  public record Outcome(
      Action action,
      long app,
      String key,
      Map<String, Object> values,
      String reason,
      List<String> warnings,
      List<String> processActions) {}

  private DryRun() {}

  /**
   * The outcome of each event, in order, given the app as it is and the events before it. What only
   * a write reveals, such as an unknown user or a unique value held by another record, is not
   * found.
   *
   * @param records each needs a topic, a value as the converter would give it, and perhaps a key
   * @throws SettingException or another {@link ConfigException} if the task would fail
   */
  public static List<Outcome> of(Map<String, String> settings, List<SinkRecord> records) {
    boolean syncs = new SinkConfig(settings).sync().isPresent();
    Map<String, String> oneWay = new HashMap<>(settings);
    oneWay.keySet().removeAll(List.of(SyncNote.SETTING, SinkSettings.SYNC_CONFLICT_WINNER));
    SinkConfig config = new SinkConfig(oneWay);
    EventDecoder decoder = new EventDecoder();
    List<SinkEvent> events =
        records.stream().map(record -> decoder.decode(record, Instant.EPOCH)).toList();
    Map<TopicRoute, List<Integer>> places =
        IntStream.range(0, records.size())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    place ->
                        config
                            .routes()
                            .of(records.get(place).topic(), records.get(place).originalTopic())));
    Map<Integer, Outcome> outcomes = new TreeMap<>();
    try (KintoneClient client = config.common().openClient(Clock.systemUTC())) {
      places.forEach(
          (route, ofRoute) -> {
            List<String> warnings = new ArrayList<>(syncs ? List.of(ONE_WAY) : List.of());
            List<DryRunResult> planned =
                planWithoutWriting(
                    ofRoute.stream().map(events::get).toList(), route, client, config, warnings);
            for (int i = 0; i < planned.size(); i++) {
              outcomes.put(
                  ofRoute.get(i), outcome(planned.get(i), route, i == 0 ? warnings : List.of()));
            }
          });
    }
    return List.copyOf(outcomes.values());
  }

  /** What can be said of the daily requests without knowing the topics' traffic, in sentences. */
  public static List<String> expectedRequests(Map<String, String> settings) {
    SinkConfig config = new SinkConfig(settings);
    List<TopicRoute> routes = config.routes().all();
    List<String> sentences = new ArrayList<>();
    if (routes.stream().allMatch(route -> route.writeMode() == WriteMode.COMMENT)) {
      sentences.add("An idle sink makes no requests.");
    } else {
      sentences.addAll(expectedRequestsForFields(config));
    }
    if (routes.stream().anyMatch(route -> route.writeMode() == WriteMode.COMMENT)) {
      int budget = config.common().dailyBudget();
      sentences.add(
          "Each comment takes a request, and up to 500 share one that finds their records. After a start or a rebalance, the comments of each record in the backlog are read once, 10 to a request."
              + (budget == 0
                  ? ""
                  : " So an app gets fewer than "
                      + budget
                      + " comments a day, or half of that if they come one by one."));
    }
    if (routes.stream().anyMatch(route -> route.status() != null)) {
      sentences.add(
          "Statuses add a read for every 500 records, and a request for every "
              + config.batchSize()
              + " actions. Conditions and assignees on the way add reads. While events flow, the process is read twice every 5 minutes.");
    }
    return sentences;
  }

  private static List<String> expectedRequestsForFields(SinkConfig config) {
    if (config.routes().all().stream()
        .allMatch(route -> route.writeMode() == WriteMode.REFRESH_LOOKUPS)) {
      return List.of(
          "An idle sink makes no requests.",
          "Up to 500 keys share one read of the looked-up app. Every 500 records that refer to them take a read, and every "
              + config.batchSize()
              + " stale ones a write. While events flow, both forms are read every 5 minutes.");
    }
    int budget = config.common().dailyBudget();
    int perGroup = RouteWriter.requestsFor(config.eventsPerBatch(), config.mode(), config);
    return List.of(
        "An idle sink makes no requests.",
        "A lone event takes up to "
            + RouteWriter.requestsFor(1, config.mode(), config)
            + " requests, and "
            + config.eventsPerBatch()
            + " events in a backlog up to "
            + perGroup
            + ". While events flow, the form is read every 5 minutes.",
        budget == 0
            ? "There is no daily budget: a steady trickle costs those requests every "
                + config.linger().toMillis()
                + " ms."
            : "Each app gets at most "
                + budget
                + " requests a day, enough for about "
                + (long) budget * config.eventsPerBatch() / perGroup
                + " changed records. As they run low, events wait longer and share requests.");
  }

  private static List<DryRunResult> planWithoutWriting(
      List<SinkEvent> events,
      TopicRoute route,
      KintoneClient client,
      SinkConfig config,
      List<String> warnings) {
    try {
      TargetApp target =
          new TargetApp(
              route,
              client,
              call -> {},
              new RequestPermit(new RequestBudget(0, Clock.systemUTC())));
      return switch (route.writeMode()) {
        case UPSERT, INSERT, UPDATE -> {
          List<EventOutcome> fields = DryRunPlanner.of(events, target, config, warnings::add);
          yield route.status() == null
              ? DryRunResult.allOf(fields)
              : StatusDryRun.of(fields, target, config);
        }
        case COMMENT -> CommentDryRun.of(events, target, config);
        case REFRESH_LOOKUPS ->
            DryRunResult.allOf(LookupRefreshDryRun.of(events, target, config, warnings::add));
      };
    } catch (KintoneException e) {
      throw config.common().blame(route.app(), e);
    } catch (UnreadableLookupException e) {
      throw e.blame(route);
    }
  }

  private static Outcome outcome(
      DryRunResult result, TopicRoute route, List<String> routeWarnings) {
    EventOutcome outcome = result.outcome();
    RecordChange change = outcome.change();
    return new Outcome(
        switch (outcome.action()) {
          case INSERT -> Action.INSERT;
          case UPDATE -> result.comment().isEmpty() ? Action.UPDATE : Action.COMMENT;
          case UPSERT -> Action.UPSERT;
          case DELETE -> Action.DELETE;
          case SKIP -> Action.SKIP;
          case REJECT, WAIT -> Action.REJECT;
        },
        route.app().id(),
        change.key(),
        outcome.reason().isEmpty() && result.comment().isEmpty() ? plain(change) : result.comment(),
        outcome.reason(),
        Stream.of(
                routeWarnings.stream(),
                change.warnings().stream(),
                result.warnings().stream(),
                Stream.of(outcome.warning()).filter(warning -> !warning.isEmpty()),
                outcome.missingValuesWarning().stream())
            .flatMap(warnings -> warnings)
            .distinct()
            .toList(),
        result.processActions());
  }

  /** A row is shown in its table, with the key that finds it. */
  private static Map<String, Object> plain(RecordChange change) {
    RowChange row = change.row();
    if (row == null) {
      return plain(change.values());
    }
    Map<String, Object> cells = plain(row.cells());
    cells.putIfAbsent(row.keyName(), row.rowKey());
    return Map.of(change.values().keySet().iterator().next(), List.of(cells));
  }

  private static Map<String, Object> plain(Map<String, FieldValue> values) {
    Map<String, Object> plain = new LinkedHashMap<>();
    values.forEach((code, value) -> plain.put(code, plain(value)));
    return plain;
  }

  private static Object plain(FieldValue value) {
    return switch (value.kind()) {
      case SCALAR -> ((FieldValue.Scalar) value).text();
      case CHOICES -> ((FieldValue.Choices) value).labels();
      case ENTITIES ->
          ((FieldValue.Entities) value).entities().stream().map(DirectoryEntity::code).toList();
      case PERSON -> ((FieldValue.Person) value).entity().code();
      case ATTACHMENTS ->
          ((FieldValue.Attachments) value).files().stream().map(AttachedFile::name).toList();
      case TABLE ->
          ((FieldValue.Table) value).rows().stream().map(row -> plain(row.cells())).toList();
    };
  }
}
