package io.github.kintoneconnect.simulator;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A comment on a record.
 *
 * @param id counts from 1 in each record
 * @param postedText as it was sent
 * @param text as the API returns it: the mentioned names, the posted text and a space
 * @param creator a login
 */
public record SimulatedComment(
    long id,
    String postedText,
    String text,
    Instant createdAt,
    String creator,
    List<CommentMention> mentions) {
  Map<String, Object> json(Accounts accounts) {
    return new TreeMap<>(
        Map.of(
            "id", Long.toString(id),
            "text", text,
            "createdAt", createdAt.toString(),
            "creator", accounts.userJson(creator),
            "mentions",
                mentions.stream()
                    .map(it -> Map.of("code", it.code(), "type", it.type().name()))
                    .toList()));
  }
}
