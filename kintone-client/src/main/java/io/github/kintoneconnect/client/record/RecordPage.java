package io.github.kintoneconnect.client.record;

import io.github.kintoneconnect.client.form.FormFieldType;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The answer to one query.
 *
 * @param types by code, the types that the records gave their fields and their tables' cells
 * @param totalCount present if the query asked for it
 * @param serverTime a moment on the server's clock no later than when it ran the query; absent if a
 *     proxy removed the {@code Date} header
 * @param warning the {@code X-Cybozu-Warning} header; with one, the records and the count may be
 *     partial
 */
public record RecordPage(
    List<KintoneRecord> records,
    Map<String, FormFieldType> types,
    OptionalLong totalCount,
    Optional<Instant> serverTime,
    Optional<String> warning) {}
