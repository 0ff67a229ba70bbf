package io.github.kintoneconnect.client.record;

import java.util.Map;

/**
 * A stored record.
 *
 * @param values by field code; a field that was not asked for, or may not be viewed, is absent
 */
public record KintoneRecord(long id, long revision, Map<String, FieldValue> values) {}
