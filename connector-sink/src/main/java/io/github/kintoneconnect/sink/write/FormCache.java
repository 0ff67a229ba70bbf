package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The route's form, which is read again only when something may hang on it. */
final class FormCache {
  private final TargetApp destination;
  private final SinkConfig config;
  private final Clock clock;
  private @Nullable EventConverter coercer;
  private Instant readAt = Instant.MIN;
  private boolean readForGroup;

  FormCache(TargetApp destination, SinkConfig config, Clock clock) {
    this.destination = destination;
    this.config = config;
    this.clock = clock;
  }

  /** Notes that events have come which may be newer than the form. */
  void newGroup() {
    readForGroup = false;
  }

  /** The form as it was at most so long ago. */
  EventConverter within(Duration age) {
    EventConverter cached = coercer;
    return cached != null && !clock.instant().minus(age).isAfter(readAt) ? cached : read();
  }

  /** The form as it was after the group's events had all arrived, and at most so long ago. */
  EventConverter fresh(Duration age) {
    return readForGroup ? within(age) : read();
  }

  /** The form as it is now. The result is the same object as before unless the form has changed. */
  EventConverter read() {
    Form form = destination.admitted().form();
    EventConverter result = coercer;
    if (result == null || !result.layout().form().equals(form)) {
      result =
          new EventConverter(
              new WritableForm(destination.route(), form, destination.admitted().numberPrecision()),
              config);
    }
    coercer = result;
    readAt = clock.instant();
    readForGroup = true;
    return result;
  }
}
