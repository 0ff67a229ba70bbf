package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.config.AppConfig;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an app's layout in step with its form. The form is read only when there is something to
 * emit or a query is refused, so an idle app spends nothing on it.
 */
final class FormChangeDetector {

  private static final Logger LOG = LoggerFactory.getLogger(FormChangeDetector.class);

  /** How long a change that no record gives away, such as a new label, can go unnoticed. */
  private static final Duration TRUSTED_FOR = Duration.ofMinutes(10);

  private final AppConfig config;
  private final KintoneApp app;
  private final Clock clock;
  private final AtomicLong changes;
  private final Set<String> harmless = new HashSet<>();
  private @Nullable FormMapping layout;
  private @Nullable RuntimeException unlessChanged;
  private Instant readAt = Instant.EPOCH;
  private boolean due = true;

  FormChangeDetector(AppConfig config, KintoneApp app, Clock clock, AppMetrics metrics) {
    this.config = config;
    this.app = app;
    this.clock = clock;
    this.changes =
        metrics.number("form-changes-total", "Changes of the app's settings that were picked up.");
  }

  FormMapping layout() {
    return Objects.requireNonNull(layout);
  }

  boolean isDue() {
    return due;
  }

  boolean isOld() {
    return clock.instant().isAfter(readAt.plus(TRUSTED_FOR));
  }

  /**
   * Whether these doubts were all met before under this form, as with a field that may not be
   * viewed.
   */
  boolean explains(Set<String> doubts) {
    return harmless.containsAll(doubts);
  }

  void dismiss(Set<String> doubts) {
    harmless.addAll(doubts);
  }

  /** Has the form read if a page gives a field another type, once for each such field. */
  void compareTypes(RecordPage page) {
    due |= harmless.addAll(layout().doubts(page));
  }

  void suspect() {
    due = true;
  }

  /** Has the form read, and a failure thrown if it turns out to be the same. */
  void suspect(RuntimeException failure) {
    due = true;
    unlessChanged = failure;
  }

  /** Reads the form, and says whether it has changed. */
  boolean read() {
    Form form = app.form();
    boolean changed = layout == null || !form.equals(layout.form());
    if (changed) {
      adopt(new FormMapping(config, form, app.numberPrecision()));
    } else if (unlessChanged != null) {
      throw unlessChanged;
    }
    unlessChanged = null;
    due = false;
    readAt = clock.instant();
    return changed;
  }

  private void adopt(FormMapping next) {
    if (layout != null) {
      changes.incrementAndGet();
      LOG.info(
          "The settings of app {} have changed. Messages follow revision {} of its form from now on.",
          config.id(),
          next.form().revision());
    }
    for (SettingException gone : config.selection().unreadableFields(config.id(), next.form())) {
      LOG.warn("Messages go on without a listed field. {}", gone.getMessage());
    }
    harmless.clear();
    layout = next;
  }
}
