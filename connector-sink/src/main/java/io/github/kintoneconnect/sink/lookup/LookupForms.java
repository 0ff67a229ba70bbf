package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.LookedUpKeyReader;
import io.github.kintoneconnect.sink.plan.ExpectedRevisionCondition;
import io.github.kintoneconnect.sink.write.FormCache;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The forms of the written app and of the looked-up one, which are read together. */
final class LookupForms {
  private static final Duration MAX_AGE = Duration.ofMinutes(5);

  private final TargetApp target;
  private final FieldRenames renames;
  private final FormCache ownForm;
  private final Clock clock;
  private @Nullable Version version;
  private Instant readAt = Instant.MIN;
  private boolean readForBatch;

  /** The same object until either form changes. */
  record Version(RefreshedLookup lookup, LookedUpKeyReader keys) {}

  LookupForms(TargetApp target, SinkConfig config, Clock clock) {
    this.target = target;
    this.renames = config.common().renames();
    this.ownForm = new FormCache(target, config, new ExpectedRevisionCondition(), clock);
    this.clock = clock;
  }

  void newBatch() {
    readForBatch = false;
  }

  void expire() {
    readAt = Instant.MIN;
  }

  Version recent() {
    Version cached = version;
    return cached != null && !clock.instant().minus(MAX_AGE).isAfter(readAt) ? cached : read();
  }

  /** The forms as they were after the batch's events had all arrived. */
  Version fresh() {
    return readForBatch ? recent() : read();
  }

  Version read() {
    RefreshedLookup lookup =
        RefreshedLookup.of(ownForm.read().form(), app -> target.forOneCall(app).form());
    Version result = version;
    if (result == null || !result.lookup().equals(lookup)) {
      result =
          new Version(
              lookup,
              new LookedUpKeyReader(
                  lookup.form(),
                  lookup.lookedUpForm(),
                  renames,
                  result == null ? null : result.keys()));
    }
    version = result;
    readAt = clock.instant();
    readForBatch = true;
    return result;
  }
}
