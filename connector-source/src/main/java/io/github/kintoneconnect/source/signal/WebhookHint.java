package io.github.kintoneconnect.source.signal;

/**
 * What a webhook claims. Nothing in it is trusted: it only says where to look.
 *
 * @param recordId 0 if it is not known
 * @param revision 0 if it is not known
 */
public record WebhookHint(long app, Event event, long recordId, long revision) implements Signal {

  /** What is said to have happened to the record. */
  public enum Event {
    SAVED,
    DELETED,
    COMMENTED,
    UNKNOWN;

    static Event of(String webhookType) {
      return switch (webhookType) {
        case "ADD_RECORD", "UPDATE_RECORD", "UPDATE_STATUS" -> SAVED;
        case "DELETE_RECORD" -> DELETED;
        case "ADD_RECORD_COMMENT" -> COMMENTED;
        default -> UNKNOWN;
      };
    }
  }
}
