package io.github.kintoneconnect.client.write;

import io.github.kintoneconnect.client.record.FieldValue;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * New values for one record. Fields that are left out stay as they are.
 *
 * @param expectedRevision the write is refused if the record has another; null for no check
 */
public record RecordUpdate(
    UpdateTarget target, Map<String, FieldValue> values, @Nullable Long expectedRevision) {}
