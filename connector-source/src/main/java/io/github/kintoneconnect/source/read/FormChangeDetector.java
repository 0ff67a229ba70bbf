package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.message.FieldNameHistory;
import io.github.kintoneconnect.source.state.SourceState;
import java.time.Clock;
import java.time.Instant;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an app's {@link FormMapping} in step with its form. The form is read only when there is
 * something to emit or a query is refused, so an idle app spends nothing on it, unless its tables
 * have topics.
 */
final class FormChangeDetector {

  private static final Logger LOG = LoggerFactory.getLogger(FormChangeDetector.class);

  private final AppConfig config;
  private final KintoneApp app;
  private final SourceState state;
  private final Clock clock;
  private final AtomicLong changes;
  private final Set<String> knownMismatches = new HashSet<>();
  private @Nullable FormMapping mapping;
  private @Nullable RuntimeException failureIfUnchanged;
  private Instant readAt = Instant.EPOCH;
  private boolean due = true;

  FormChangeDetector(
      AppConfig config, KintoneApp app, SourceState state, Clock clock, AppMetrics metrics) {
    this.state = state;
    this.config = config;
    this.app = app;
    this.clock = clock;
    this.changes =
        metrics.number("form-changes-total", "Changes of the app's settings that were picked up.");
  }

  FormMapping mapping() {
    return Objects.requireNonNull(mapping);
  }

  boolean isDue() {
    return due;
  }

  /** Whether these mismatches were all met before under this form, as with a hidden field. */
  boolean explains(Set<String> formMismatches) {
    return knownMismatches.containsAll(formMismatches);
  }

  /** Notes mismatches that the form does not account for, so that they cause no further read. */
  void accept(Set<String> formMismatches) {
    knownMismatches.addAll(formMismatches);
  }

  /**
   * Has the form read if a page gives a field another type, once for each such field. The values
   * need not show it: a postal code in a text field that has taken a number's code still reads as a
   * number.
   */
  void compareTypes(RecordPage page) {
    for (FormField field : mapping().form().fieldsAndColumns()) {
      if (page.types().getOrDefault(field.code(), field.type()) != field.type()
          && knownMismatches.add("type " + field.code())) {
        reread(UserText.quote(field.code()) + " has another type in the records");
      }
    }
  }

  void rereadIfOld() {
    if (clock.instant().isAfter(readAt.plus(FormMapping.MAX_AGE))) {
      reread("it was last read at " + readAt);
    }
  }

  void rereadFor(long recordId, Set<String> formMismatches) {
    reread(
        "record "
            + recordId
            + " does not match it: "
            + UserText.oneLine(formMismatches.toString()));
  }

  /** Has the form read, and the failure thrown if it turns out to be the same. */
  void rereadOrFail(RuntimeException failure) {
    reread("a query was refused, or a field that is needed is missing");
    failureIfUnchanged = failure;
  }

  /** Has the form read, whatever was suspected before. */
  void reset() {
    reread("the app has failed");
    failureIfUnchanged = null;
  }

  void reread(String reason) {
    LOG.debug("The form of app {} will be read again, because {}.", config.id(), reason);
    due = true;
  }

  /** Reads the form, and says whether it has changed. */
  boolean read() {
    Form form = app.form();
    boolean changed = mapping == null || !form.equals(mapping.form());
    if (changed) {
      switchTo(new FormMapping(config, form, app.numberPrecision(), FieldNameHistory.of(state)));
    } else if (failureIfUnchanged != null) {
      throw failureIfUnchanged;
    }
    mapping().messages().names().storeIn(state);
    failureIfUnchanged = null;
    due = false;
    readAt = clock.instant();
    return changed;
  }

  private void switchTo(FormMapping next) {
    if (mapping != null) {
      changes.incrementAndGet();
      LOG.info(
          "The settings of app {} have changed. Messages follow revision {} of its form from now on.",
          config.id(),
          next.form().revision());
    } else {
      LOG.info(
          "App {} has {} fields in revision {} of its form.",
          config.id(),
          next.form().fields().size(),
          next.form().revision());
    }
    for (SettingException gone : config.selection().unreadableFields(config.id(), next.form())) {
      LOG.warn("Messages go on without a listed field. {}", gone.getMessage());
    }
    next.messages()
        .names()
        .keyName()
        .forEach(
            (code, name) -> {
              if (next.form()
                  .field(code)
                  .filter(key -> !next.messages().followsLabel(key))
                  .isPresent()) {
                LOG.warn(
                    "The key {} of app {} has a new label, and keeps the name {}, so that later messages replace the earlier ones.",
                    UserText.quote(code),
                    config.id(),
                    UserText.quote(name));
              }
            });
    knownMismatches.clear();
    mapping = next;
  }
}
