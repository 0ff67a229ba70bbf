package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.sink.convert.RecordChange;

/**
 * What an event waits for: a record of an app that has a value in a field.
 *
 * @param fromOwnRoute whether an event of the waiting event's own topic may bring it
 */
public record AwaitedValue(long app, String code, String value, boolean fromOwnRoute) {
  /** Whether a write to an app may have brought it. */
  public boolean mayComeWith(long writtenApp, RecordChange written) {
    return app == writtenApp
        && (written.key().equals(value)
            || (written.values().get(code) instanceof FieldValue.Scalar given
                && given.text().equals(value)));
  }
}
