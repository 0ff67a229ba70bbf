package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.message.FieldNameHistory;
import io.github.kintoneconnect.source.message.IsoTimes;
import io.github.kintoneconnect.source.message.SourceRecordFactory;
import io.github.kintoneconnect.source.plan.ReadRequest;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * What depends on one version of an app's form: its {@link RecordQueries}, its {@link
 * SourceRecordFactory}, and the code of its updated time.
 */
public final class FormMapping {
  /** What it costs to read the form and the number settings. */
  public static final int REQUESTS = 2;

  /** How long a change that no record gives away, such as a new label, can go unnoticed. */
  public static final Duration MAX_AGE = Duration.ofMinutes(10);

  private final AppConfig config;
  private final Form form;
  private final String updatedCode;
  private final RecordQueries queries;
  private final SourceRecordFactory messages;

  /** Throws {@link SettingException} if the settings cannot work with this form. */
  public FormMapping(AppConfig config, Form form, NumberPrecision precision) {
    this(config, form, precision, FieldNameHistory.NONE);
  }

  FormMapping(AppConfig config, Form form, NumberPrecision precision, FieldNameHistory names) {
    config.selection().checkFilter(config.id(), form);

    this.config = config;
    this.form = form;
    this.updatedCode =
        form.fieldOfType(FormFieldType.UPDATED_TIME).orElseThrow(this::updatedTimeHidden).code();
    this.queries =
        new RecordQueries(
            config,
            updatedCode,
            config.selection().tablesWithTopics(form).stream().map(FormField::code).toList());
    this.messages = new SourceRecordFactory(config, form, precision, names);
  }

  public SourceRecordFactory messages() {
    return messages;
  }

  Form form() {
    return form;
  }

  public Query query(ReadRequest request) {
    return queries.of(request);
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
