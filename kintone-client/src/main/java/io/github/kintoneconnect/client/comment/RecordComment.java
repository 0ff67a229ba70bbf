package io.github.kintoneconnect.client.comment;

import io.github.kintoneconnect.client.record.DirectoryEntity;
import java.time.Instant;
import java.util.List;

/**
 * A stored comment.
 *
 * @param id unique within its record
 * @param text as Kintone returns it: after the names of those mentioned, and maybe with a trailing
 *     space
 */
public record RecordComment(
    long id, String text, Instant createdAt, DirectoryEntity creator, List<Mention> mentions) {}
