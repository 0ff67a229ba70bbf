package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.Optional;

/**
 * The condition of a route with {@code kintone.table}. Kintone replaces a table whole, so a row is
 * written only to the revision whose other rows were read.
 */
public final class RowWriteCondition implements WriteCondition {
  private final EmptyRowPositions emptyRows = new EmptyRowPositions();

  @Override
  public boolean needsRecord(RecordChange change) {
    return true;
  }

  @Override
  public Decision decide(RecordChange change, CurrentRecord current, WritableForm form) {
    return Decision.apply(change.values(), current.revision());
  }

  @Override
  public boolean guardsEveryWrite() {
    return true;
  }

  @Override
  public Optional<String> settingThatNeedsViewing() {
    return Optional.of(SinkSettings.TABLE);
  }

  EmptyRowPositions emptyRows() {
    return emptyRows;
  }
}
