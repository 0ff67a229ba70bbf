package io.github.kintoneconnect.client.record;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A row of a table.
 *
 * @param id null for a row that a write adds
 */
public record TableRow(@Nullable Long id, Map<String, FieldValue> cells) {}
