package io.github.kintoneconnect.sink.status;

import java.util.List;

/**
 * Where a stored record stands in its app's process.
 *
 * @param status as the record names it
 * @param assignees login names; empty if there are none, or if they are not known
 */
record RecordStatus(long id, long revision, String status, List<String> assignees) {}
