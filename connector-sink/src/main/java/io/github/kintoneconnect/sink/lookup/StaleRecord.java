package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.client.write.RecordUpdate;
import java.util.Set;

/**
 * A record with stale copies.
 *
 * @param update sends its lookup values again, provided that nobody has edited it since
 * @param keys the keys of the looked-up records whose copies are stale
 */
record StaleRecord(long id, RecordUpdate update, Set<String> keys) {}
