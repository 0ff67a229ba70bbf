package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.record.FieldValue;
import java.util.Map;

/**
 * What an event asks of one row of a table.
 *
 * @param keyName the code of the row's key column, or {@code _row}
 * @param rowKey the value of the row's key column in its one spelling, or its position from 1
 * @param cells the values that the event gives, by column code; none for a removal
 */
public record RowChange(
    String keyName, String rowKey, Map<String, FieldValue> cells, boolean removes) {
  /** The row's position from 1, where rows are found by position. */
  public int position() {
    return Integer.parseInt(rowKey);
  }
}
