package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.UndocumentedBehaviour.UnknownRefusal;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The comments of an app's records, with the rules for changing them. Guarded by the domain's lock.
 */
final class CommentStore {
  static final int MAX_MENTIONS = 10;
  private static final int MAX_LENGTH = 65_535;

  boolean enabled = true;
  private final Map<Long, NavigableMap<Long, SimulatedComment>> byRecord = new HashMap<>();
  private final Map<Long, Long> lastIdByRecord = new HashMap<>();

  /** In ascending order of id. */
  List<SimulatedComment> of(long recordId) {
    return List.copyOf(byRecord.getOrDefault(recordId, Collections.emptyNavigableMap()).values());
  }

  void requireEnabled() {
    if (!enabled) {
      throw ErrorCode.GAIA_RE12.refusal();
    }
  }

  long add(
      WriteTransaction transaction,
      AppState app,
      long recordId,
      String text,
      List<CommentMention> mentions) {
    requireEnabled();
    StoredRecord row = app.existing(recordId);
    if (text.isEmpty() || text.length() > MAX_LENGTH) {
      throw (text.isEmpty()
              ? BilingualMessage.REQUIRED
              : BilingualMessage.TOO_LONG.with(MAX_LENGTH))
          .at("comment.text");
    }
    String kept =
        transaction.domain.undocumented.commentsDropInvisibleCharacters
            ? text.replaceAll("\\p{Cf}", "")
            : text;
    String shown = mentionedNames(transaction.domain, mentions) + kept + " ";
    long id = lastIdByRecord.merge(recordId, 1L, Long::sum);
    var comment =
        new SimulatedComment(
            id,
            text,
            shown,
            transaction.now.truncatedTo(ChronoUnit.SECONDS),
            transaction.caller.login(),
            mentions);
    byRecord.computeIfAbsent(recordId, first -> new TreeMap<>()).put(id, comment);
    touchRecord(transaction, app, row);
    transaction.fireOnSuccess(WebhookBody.ofComment(transaction.domain, app, recordId, comment));
    return id;
  }

  void delete(WriteTransaction transaction, AppState app, long recordId, long commentId) {
    requireEnabled();
    StoredRecord row = app.existing(recordId);
    Map<Long, SimulatedComment> comments =
        byRecord.getOrDefault(recordId, Collections.emptyNavigableMap());
    SimulatedComment comment = comments.get(commentId);
    if (comment == null) {
      throw ErrorCode.GAIA_RE02.refusal();
    }
    if (!comment.creator().equals(transaction.caller.login())) {
      throw transaction.domain.undocumented.refusal(UnknownRefusal.COMMENT_OF_ANOTHER_USER);
    }
    comments.remove(commentId);
    touchRecord(transaction, app, row);
  }

  private static String mentionedNames(DomainState domain, List<CommentMention> mentions) {
    if (mentions.size() > MAX_MENTIONS) {
      throw BilingualMessage.TOO_MANY.with(MAX_MENTIONS).at("comment.mentions");
    }
    var names = new StringBuilder();
    for (CommentMention mention : mentions) {
      if (!domain.accounts.exists(mention.type().directory, mention.code())) {
        throw domain.undocumented.refusal(UnknownRefusal.UNKNOWN_MENTION, mention.code());
      }
      names
          .append(domain.accounts.nameOf(mention.type().directory, mention.code()))
          .append(domain.undocumented.mentionSeparator);
    }
    return names.toString();
  }

  private static void touchRecord(WriteTransaction transaction, AppState app, StoredRecord row) {
    boolean time = transaction.domain.undocumented.commentsMoveUpdatedTime;
    boolean revision = transaction.domain.undocumented.commentsRaiseRevision;
    if (time || revision) {
      transaction.stage(
          app,
          row.id,
          new StoredRecord(
              row.id,
              row.revision + (revision ? 1 : 0),
              row.createdAt,
              time ? transaction.now.getEpochSecond() : row.updatedAt,
              row.cells()));
    }
  }
}
