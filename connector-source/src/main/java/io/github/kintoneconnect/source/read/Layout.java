package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.form.FieldType;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.query.Condition;
import io.github.kintoneconnect.client.query.Operand;
import io.github.kintoneconnect.client.query.Operator;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.Keying;
import io.github.kintoneconnect.source.config.Selection;
import io.github.kintoneconnect.source.filter.Filter;
import io.github.kintoneconnect.source.message.IsoTimes;
import io.github.kintoneconnect.source.message.Messages;
import io.github.kintoneconnect.source.plan.Request;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An app's queries and messages under one version of its form. */
public final class Layout {
  /** What it costs to read the form and the number settings. */
  public static final int REQUESTS = 2;

  private final AppConfig config;
  private final Form form;
  private final String updatedCode;
  private final List<String> requested;
  private final Messages messages;

  /** Throws {@link SettingException} if the settings cannot work with this form. */
  public Layout(AppConfig config, Form form, NumberPrecision precision) {
    Selection selection = config.selection();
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
                    selection.keying().stream().flatMap(Keying::codes))
                .flatMap(codes -> codes)
                .toList();
    this.messages = new Messages(config, form, precision);
  }

  public Messages messages() {
    return messages;
  }

  Form form() {
    return form;
  }

  public Query query(Request request) {
    if (request instanceof Request.All all) {
      return page(Condition.id(Operator.GREATER, all.afterId()));
    }
    if (request instanceof Request.Changes changes) {
      Condition recent =
          Condition.anyOf(
              List.of(
                  Condition.compare(
                      updatedCode, Operator.GREATER_OR_EQUAL, Operand.minuteOf(changes.since())),
                  Condition.id(Operator.GREATER, changes.knownId())));
      return page(recent, Condition.id(Operator.GREATER, changes.afterId()));
    }
    if (request instanceof Request.Fetch fetch) {
      return page(Condition.in(Form.ID, fetch.ids().stream().map(Operand::of).toList()));
    }
    if (request instanceof Request.Count count) {
      Query listing =
          matching(
                  Condition.id(Operator.GREATER, count.range().after()),
                  Condition.id(Operator.LESS_OR_EQUAL, count.range().upTo()))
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

  private Query page(Condition... parts) {
    return matching(parts).selecting(requested).limitedTo(config.rules().sweeps().pageSize());
  }

  private Query matching(Condition... parts) {
    return Query.where(
        Condition.allOf(
            Stream.concat(
                    config.selection().filter().map(Filter::condition).stream(), Stream.of(parts))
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
