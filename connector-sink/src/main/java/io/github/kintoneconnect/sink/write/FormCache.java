package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.plan.WriteCondition;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The route's form, which is read again only when something may depend on it. */
public final class FormCache {
  private static final Logger LOG = LoggerFactory.getLogger(FormCache.class);

  private final TargetApp target;
  private final SinkConfig config;
  private final WriteCondition condition;
  private final Clock clock;
  private @Nullable EventConverter converter;
  private Instant readAt = Instant.MIN;
  private boolean readForBatch;

  public FormCache(TargetApp target, SinkConfig config, WriteCondition condition, Clock clock) {
    this.target = target;
    this.config = config;
    this.condition = condition;
    this.clock = clock;
  }

  /** Notes that events have come which may be newer than the form. */
  public void newBatch() {
    readForBatch = false;
  }

  /** Has the form read again before it is next used. */
  public void expire() {
    readAt = Instant.MIN;
  }

  /** The form as it was at most so long ago. */
  public EventConverter within(Duration age) {
    EventConverter cached = converter;
    return cached != null && !clock.instant().minus(age).isAfter(readAt) ? cached : read();
  }

  /** The form as it was after the batch's events had all arrived, and at most so long ago. */
  public EventConverter fresh(Duration age) {
    return readForBatch ? within(age) : read();
  }

  /** The form as it is now. The result is the same object as before unless the form has changed. */
  public EventConverter read() {
    Form form = target.forOneCall().form();
    EventConverter result = converter;
    if (result == null || !result.form().form().equals(form)) {
      LOG.info(
          "App {}: {}",
          target.route().app().id(),
          result == null ? "read the form." : "the form has changed.");
      NumberPrecision precision = target.forOneCall().numberPrecision();
      result =
          new EventConverter(
              result == null
                  ? new WritableForm(target.route(), form, precision)
                  : result.form().changedTo(form, precision),
              config);
      condition.checkForm(result.form());
    }
    converter = result;
    readAt = clock.instant();
    readForBatch = true;
    return result;
  }
}
