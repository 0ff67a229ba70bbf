package io.github.kintoneconnect.client.process;

import java.util.List;

/**
 * An app's process management. Names are in the language that was asked for.
 *
 * @param statuses in their order, so the first is the one that a new record has
 */
public record ProcessSettings(boolean enabled, List<Status> statuses, List<Action> actions) {
  /** The language of the names. */
  public enum Language {
    /** As the app's administrator typed them. */
    DEFAULT,
    /** The caller's display language, in which an action must be named to be taken. */
    USER
  }

  /**
   * One status.
   *
   * @param assigneeType {@code ONE} if the caller picks an assignee, or {@code ALL} or {@code ANY}
   * @param hasCandidates whether the status names anyone who can be its assignee
   * @param hasFixedCandidates whether it names some who do not depend on the record or the caller
   * @param candidateLogins all its candidates if it names only single users, and otherwise none
   */
  public record Status(
      String name,
      String assigneeType,
      boolean hasCandidates,
      boolean hasFixedCandidates,
      List<String> candidateLogins) {}

  /**
   * One way from a status to another.
   *
   * @param condition a query that the record must match, or empty
   * @param openToNonAssignees whether its type is {@code SECONDARY}
   */
  public record Action(
      String name, String from, String to, String condition, boolean openToNonAssignees) {}
}
