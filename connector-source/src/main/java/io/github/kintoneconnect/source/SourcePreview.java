package io.github.kintoneconnect.source;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.message.ConversionContext;
import io.github.kintoneconnect.source.message.LabelNameCheck;
import io.github.kintoneconnect.source.message.MessageContent;
import io.github.kintoneconnect.source.message.RowMessageFactory;
import io.github.kintoneconnect.source.message.SourceRecordFactory;
import io.github.kintoneconnect.source.plan.ReadPlanSettings;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.plan.SnapshotRangePlanner;
import io.github.kintoneconnect.source.read.FormMapping;
import io.github.kintoneconnect.source.scan.MessageOperation;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.source.SourceRecord;

/**
 * What a source would do with its settings, worked out by the connector's own code without Kafka.
 * Nothing is retried: a wrong setting or a failed call is a {@link ConfigException} that names the
 * setting to look at.
 */
public final class SourcePreview {
  private SourcePreview() {}

  /**
   * One app's messages and costs.
   *
   * @param tables those with topics of their own
   * @param records the first messages of a snapshot, each record followed by its rows, with empty
   *     offsets
   * @param matchingRecords how many records pass the filter
   * @param startRequests what a first start costs: the snapshot, or without one the listing of ids
   * @param extraStartRequests the most that a snapshot adds to that, where ids have gaps
   * @param idleRequestsPerDay what a day without changes costs, if the budget does not slow it
   * @param dailyBudget the budget, or 0 for none
   */
  public record App(
      long id,
      String topic,
      Schema keySchema,
      Schema valueSchema,
      List<Table> tables,
      Optional<CommentsPreview> comments,
      List<SourceRecord> records,
      long matchingRecords,
      long startRequests,
      long extraStartRequests,
      long idleRequestsPerDay,
      int dailyBudget) {}

  /** A table that has a topic of its own. */
  public record Table(String code, String topic, Schema keySchema, Schema valueSchema) {}

  /**
   * The {@code field.renames} that lets an app's labels be its names: the pairs that the settings
   * have, and one for each field that would clash. Empty unless the settings say {@code
   * field.names=label}.
   */
  public static String renamesForLabels(Map<String, String> settings, long app, Form form) {
    AppConfig config = new SourceConfig(settings).app(app);
    return config.format().usesLabels()
        ? LabelNameCheck.asSetting(LabelNameCheck.renamesFor(config, form))
        : "";
  }

  /** Reads each app's form, its size and up to {@code maxRecords} records, which may be 0. */
  public static List<App> of(Map<String, String> settings, int maxRecords) {
    SourceConfig config = new SourceConfig(settings);
    List<App> apps = new ArrayList<>();
    try (KintoneClient client = config.common().openClient(Clock.systemUTC())) {
      for (AppConfig app : config.apps()) {
        try {
          apps.add(
              preview(
                  app,
                  client.app(app.app().access(), call -> {}),
                  maxRecords,
                  config.common().dailyBudget()));
        } catch (KintoneException e) {
          throw config.common().blame(app.app(), e);
        }
      }
    }
    return apps;
  }

  static App preview(AppConfig config, KintoneApp app, int maxRecords, int budget) {
    FormMapping mapping = new FormMapping(config, app.form(), app.numberPrecision());
    long matching =
        app.records(
                mapping.query(new ReadRequest.SnapshotPage(0)).limitedTo(1).idsOnly().withCount())
            .totalCount()
            .orElseThrow();
    SourceRecordFactory messages = mapping.messages();
    List<SourceRecord> records = new ArrayList<>();
    long afterId = 0;
    List<Long> read = new ArrayList<>();
    boolean more = true;
    while (more && read.size() < maxRecords) {
      int wanted = Math.min(config.readPlan().scans().pageSize(), maxRecords - read.size());
      List<KintoneRecord> page =
          app.records(mapping.query(new ReadRequest.SnapshotPage(afterId)).limitedTo(wanted))
              .records();
      for (KintoneRecord record : page) {
        messagesOf(record, messages, new ConversionContext(app::download))
            .forEach(message -> records.add(message.withOffset(config.id(), Map.of())));
        read.add(record.id());
        afterId = record.id();
      }
      more = page.size() == wanted;
    }
    ReadPlanSettings readPlan = config.readPlan();
    long startRequests = FormMapping.REQUESTS + readPlan.startRequests(matching);
    boolean guessesRanges =
        readPlan.snapshots()
            && config.snapshotThreads() > 1
            && config.format().attachments() == null
            && matching >= 2L * readPlan.scans().pageSize();
    return new App(
        config.id(),
        config.topic(),
        messages.keySchema(),
        messages.valueSchema(),
        messages.tables().stream()
            .map(
                rows ->
                    new Table(
                        rows.table().code(),
                        rows.table().topic(),
                        rows.keySchema(),
                        rows.valueSchema()))
            .toList(),
        config
            .comments()
            .map(comments -> CommentsPreview.of(config, comments, app, read, matching)),
        List.copyOf(records),
        matching,
        startRequests,
        guessesRanges ? SnapshotRangePlanner.allowedExtraRequests(startRequests) : 0,
        readPlan.idleRequestsPerDay(matching) + idleFormReads(config),
        budget);
  }

  private static List<MessageContent> messagesOf(
      KintoneRecord record, SourceRecordFactory factory, ConversionContext conversion) {
    List<MessageContent> messages =
        new ArrayList<>(List.of(factory.of(record, MessageOperation.SNAPSHOT, conversion)));
    KeyOwner owner = factory.owner(record);
    for (RowMessageFactory table : factory.tables()) {
      table
          .rows(record, owner == null ? "" : owner.key(), MessageOperation.SNAPSHOT, conversion)
          .ifPresent(messages::addAll);
    }
    return messages;
  }

  /** The topics of tables follow the form even while no record changes. */
  private static long idleFormReads(AppConfig config) {
    return config.selection().tableTopics().isEmpty()
        ? 0
        : Duration.ofDays(1)
            .dividedBy(
                Collections.max(List.of(FormMapping.MAX_AGE, config.readPlan().pollInterval())));
  }
}
