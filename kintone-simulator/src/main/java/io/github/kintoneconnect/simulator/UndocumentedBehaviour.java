package io.github.kintoneconnect.simulator;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Chooses among the things that a real tenant might do where Cybozu does not say. */
public final class UndocumentedBehaviour {
  /** The order of {@code apps.json}. */
  public enum AppOrder {
    ID_ASCENDING,
    ID_DESCENDING,
    /** The same for every call, and unrelated to ids. */
    ARBITRARY,
    /** Another for every call, so that pages repeat some apps and miss others. */
    UNSTABLE
  }

  /** A refusal whose error code is not known. */
  public enum UnknownRefusal {
    UNMET_ACTION_CONDITION(ErrorCode.GAIA_IL03),
    AMBIGUOUS_ACTION(ErrorCode.GAIA_IL03),
    ASSIGNEE_NOT_A_CANDIDATE(ErrorCode.GAIA_SA02),
    SECONDARY_ACTION_NOT_ALLOWED(ErrorCode.GAIA_NT01),
    UNKNOWN_MENTION(ErrorCode.GAIA_IL26),
    COMMENT_OF_ANOTHER_USER(ErrorCode.CB_NO02);

    private final ErrorCode assumed;

    UnknownRefusal(ErrorCode assumed) {
      this.assumed = assumed;
    }
  }

  /** A call of which it is not known whether it fires a webhook. */
  public enum WebhookTrigger {
    /** A call that would fire one by itself, inside a bulkRequest. */
    CALL_IN_BULK_REQUEST,
    /** A multi-record call, a deletion too, that names one record. */
    LIST_OF_ONE_RECORD,
    /** {@code record/assignees.json}, which then fires {@code UPDATE_RECORD}. */
    ASSIGNEE_CHANGE
  }

  volatile AppOrder appOrder = AppOrder.ID_ASCENDING;
  volatile boolean commentsMoveUpdatedTime;
  volatile boolean commentsRaiseRevision;
  volatile boolean commentsDropInvisibleCharacters;
  volatile String mentionSeparator = " ";
  volatile Set<WebhookTrigger> webhookTriggers = Set.of();
  private final Map<UnknownRefusal, Supplier<RefusalException>> refusals =
      new ConcurrentHashMap<>();

  UndocumentedBehaviour() {}

  /** Ascending ids at first. */
  public UndocumentedBehaviour appOrder(AppOrder order) {
    appOrder = order;
    return this;
  }

  /** Whether adding or deleting a comment moves the record's updated time. Off at first. */
  public UndocumentedBehaviour commentsMoveUpdatedTime(boolean on) {
    commentsMoveUpdatedTime = on;
    return this;
  }

  /** Whether adding or deleting a comment raises the record's revision. Off at first. */
  public UndocumentedBehaviour commentsRaiseRevision(boolean on) {
    commentsRaiseRevision = on;
    return this;
  }

  /** Whether a new comment loses its zero-width and other format characters. Off at first. */
  public UndocumentedBehaviour commentsDropInvisibleCharacters(boolean on) {
    commentsDropInvisibleCharacters = on;
    return this;
  }

  /** What follows each mentioned name in front of a new comment's text. A space at first. */
  public UndocumentedBehaviour mentionSeparator(String separator) {
    mentionSeparator = separator;
    return this;
  }

  /** The doubtful calls that fire webhooks. None at first. */
  public UndocumentedBehaviour webhooksFiredBy(WebhookTrigger... triggers) {
    webhookTriggers = Set.copyOf(List.of(triggers));
    return this;
  }

  /** Gives a refusal another status and code. */
  public UndocumentedBehaviour refuse(UnknownRefusal refusal, int status, String code) {
    refusals.put(refusal, () -> Fault.refusal(status, code));
    return this;
  }

  RefusalException refusal(UnknownRefusal refusal, Object... arguments) {
    return refusals.getOrDefault(refusal, () -> refusal.assumed.refusal(arguments)).get();
  }
}
