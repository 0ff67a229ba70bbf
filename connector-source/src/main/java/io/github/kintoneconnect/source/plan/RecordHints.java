package io.github.kintoneconnect.source.plan;

import java.util.Map;
import java.util.Set;

/**
 * What the signals since the last look ask for, taken together.
 *
 * @param saved by record id, the highest revision claimed, or 0 if none is known
 * @param deleted the records that are claimed to be gone
 * @param scan whether a scan is asked for, apart from {@code saved}
 * @param deletionCheck whether a whole deletion check is asked for
 */
public record RecordHints(
    Map<Long, Long> saved, Set<Long> deleted, boolean scan, boolean deletionCheck) {}
