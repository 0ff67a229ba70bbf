package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.form.FieldType;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.KeyFieldConfig;
import io.github.kintoneconnect.source.config.RecordSelection;
import io.github.kintoneconnect.source.filter.RecordFilter;
import io.github.kintoneconnect.source.message.IsoTimes;
import io.github.kintoneconnect.source.message.SourceRecordFactory;
import io.github.kintoneconnect.source.plan.ReadRequest;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An app's queries and messages under one version of its form. */
public final class FormMapping {
  /** What it costs to read the form and the number settings. */
  public static final int REQUESTS = 2;

  private final AppConfig config;
  private final Form form;
  private final String updatedCode;
  private final List<String> requested;
  private final SourceRecordFactory messages;

  /** Throws {@link SettingException} if the settings cannot work with this form. */
  public FormMapping(AppConfig config, Form form, NumberPrecision precision) {
    RecordSelection selection = config.selection();
    selection.checkFilter(config.id(), form);

    this.config = config;
    this.form = form;
    this.updatedCode =
        form.fieldOfType(FieldType.UPDATED_TIME).orElseThrow(this::updatedTimeHidden).code();
    // Listed fields that the form lacks are asked for too: a record then shows when one is added.
    this.requested =
        selection.fields().isEmpty()
            ? List.of()
            : Stream.of(
                    selection.fields().stream(),
                    Stream.of(updatedCode),
                    selection.keying().stream().flatMap(KeyFieldConfig::codes))
                .flatMap(codes -> codes)
                .toList();
    this.messages = new SourceRecordFactory(config, form, precision);
  }

  public SourceRecordFactory messages() {
    return messages;
  }

  Form form() {
    return form;
  }

  public Query query(ReadRequest request) {
    if (request instanceof ReadRequest.All all) {
      return page(QueryCondition.id(QueryOperator.GREATER, all.afterId()));
    }
    if (request instanceof ReadRequest.Changes changes) {
      QueryCondition recent =
          QueryCondition.anyOf(
              List.of(
                  QueryCondition.compare(
                      updatedCode,
                      QueryOperator.GREATER_OR_EQUAL,
                      QueryOperand.minuteOf(changes.since())),
                  QueryCondition.id(QueryOperator.GREATER, changes.knownId())));
      return page(recent, QueryCondition.id(QueryOperator.GREATER, changes.afterId()));
    }
    if (request instanceof ReadRequest.Fetch fetch) {
      return page(QueryCondition.in(Form.ID, fetch.ids().stream().map(QueryOperand::of).toList()));
    }
    if (request instanceof ReadRequest.Count count) {
      Query listing =
          matching(
                  QueryCondition.id(QueryOperator.GREATER, count.range().after()),
                  QueryCondition.id(QueryOperator.LESS_OR_EQUAL, count.range().upTo()))
              .highestFirst()
              .withCount();
      return config
          .selection()
          .keying()
          .filter(keying -> count.adopts())
          .map(keying -> listing.selecting(keying.codes().toList()))
          .orElseGet(listing::idsOnly);
    }
    return Query.where(null).highestFirst().limitedTo(1).selecting(List.of(updatedCode));
  }

  private Query page(QueryCondition... parts) {
    return matching(parts).selecting(requested).limitedTo(config.rules().sweeps().pageSize());
  }

  private Query matching(QueryCondition... parts) {
    return Query.where(
        QueryCondition.allOf(
            Stream.concat(
                    config.selection().filter().map(RecordFilter::condition).stream(),
                    Stream.of(parts))
                .toList()));
  }

  /**
   * The doubts that a page's types cast on this form. Its values need not show any: a postal code
   * in a text field that has taken a number's code still reads as a number.
   */
  Set<String> doubts(RecordPage page) {
    return form.fieldsAndColumns().stream()
        .filter(field -> page.types().getOrDefault(field.code(), field.type()) != field.type())
        .map(field -> "type " + field.code())
        .collect(Collectors.toSet());
  }

  /** A record's updated time, unless it has none under this form's code. */
  public Optional<Instant> updated(KintoneRecord record) {
    try {
      return record.values().get(updatedCode) instanceof FieldValue.Scalar time
          ? Optional.of(IsoTimes.instant(time.text()).truncatedTo(ChronoUnit.MINUTES))
          : Optional.empty();
    } catch (DateTimeException notATime) {
      return Optional.empty();
    }
  }

  public SettingException updatedTimeHidden() {
    return new SettingException(
        config.app().credentialsSetting(),
        "App "
            + config.id()
            + " does not show when its records were updated, so changes cannot be found. Let these credentials view the updated datetime field.");
  }
}
