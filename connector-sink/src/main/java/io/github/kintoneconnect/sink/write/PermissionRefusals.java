package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.SingleWrite;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides whether a write that lacked a permission costs its one event or stops the app. A missing
 * permission that reaches every event must not drain the topic into the dead letter queue.
 */
final class PermissionRefusals {
  private static final Logger LOG = LoggerFactory.getLogger(PermissionRefusals.class);

  /** How many events may be refused without a record that shows the write to be allowed. */
  private static final int MAX_UNEXPLAINED = 10;

  /** An isolated app is tried every few minutes, and probing each time would use up its budget. */
  private static final Duration PROBE_AGAIN_AFTER = Duration.ofMinutes(15);

  private enum Permission {
    EDIT_RECORD,
    DELETE_RECORD,
    EDIT_FIELD
  }

  private record LastFailure(
      String position, Permission permission, SettingException cause, Instant at) {}

  private final TargetApp target;
  private final PermissionCheck check;
  private final Clock clock;
  private final int limit;
  private final Map<Permission, Integer> unexplained = new EnumMap<>(Permission.class);
  private @Nullable LastFailure lastFailure;

  PermissionRefusals(TargetApp target, SinkConfig config, boolean stopsAtRejection, Clock clock) {
    this.target = target;
    this.check = new PermissionCheck(target);
    this.clock = clock;
    this.limit =
        stopsAtRejection ? 1 : Math.min(MAX_UNEXPLAINED, config.maxConsecutiveMismatches());
  }

  /**
   * Returns if the event is to be rejected.
   *
   * @throws SettingException if the app is to stop
   */
  void requireOnlyEventAffected(SingleWrite refused, KintoneException failure, EventBatch batch) {
    boolean aboutField = failure.reason() == FailureReason.FIELD_PERMISSION;
    Permission recordPermission =
        refused.isDeletion() ? Permission.DELETE_RECORD : Permission.EDIT_RECORD;
    Permission permission = aboutField ? Permission.EDIT_FIELD : recordPermission;
    String position = refused.change().event().position();
    LastFailure last = lastFailure;
    if (last != null
        && last.position().equals(position)
        && last.permission() == permission
        && clock.instant().isBefore(last.at().plus(PROBE_AGAIN_AFTER))) {
      throw last.cause();
    }
    PermissionCheck.Scope scope = check.scopeOf(refused, aboutField, batch);
    LOG.debug(
        "App {}: the event at {} lacks the permission {}, with the scope {}.",
        batch.form().app(),
        position,
        permission,
        scope);
    boolean stops =
        switch (scope) {
          case ONE_RECORD -> false;
          case WHOLE_APP -> true;
          case ALL_TRIED_RECORDS ->
              affectsMostPending(refused, aboutField, batch) || reachesLimit(permission);
          case UNKNOWN ->
              (aboutField && affectsMostPending(refused, true, batch)) || reachesLimit(permission);
        };
    if (stops) {
      SettingException cause = explain(refused, scope, failure);
      lastFailure = new LastFailure(position, permission, cause, clock.instant());
      throw cause;
    }
  }

  /** Each event that gets through makes up for one refusal, so that rare ones never add up. */
  void countFinished(List<EventOutcome> outcomes) {
    if (unexplained.isEmpty()) {
      return;
    }
    for (EventOutcome outcome : outcomes) {
      // Whatever happens to a row is an edit of its record.
      List<Permission> used =
          switch (outcome.change().row() != null && outcome.reason().isEmpty()
              ? EventOutcome.Action.UPDATE
              : outcome.action()) {
            case INSERT -> List.of(Permission.EDIT_FIELD);
            case UPDATE, UPSERT -> List.of(Permission.EDIT_FIELD, Permission.EDIT_RECORD);
            case DELETE -> List.of(Permission.DELETE_RECORD);
            case SKIP, REJECT, WAIT -> List.of();
          };
      used.forEach(
          permission ->
              unexplained.computeIfPresent(
                  permission, (unused, count) -> count > 1 ? count - 1 : null));
    }
  }

  private boolean reachesLimit(Permission permission) {
    int count = unexplained.getOrDefault(permission, 0) + 1;
    if (limit > 0 && count >= limit) {
      return true;
    }
    unexplained.put(permission, count);
    return false;
  }

  /**
   * Whether the events that are already here would reach the limit, so that none need be rejected.
   */
  private boolean affectsMostPending(SingleWrite refused, boolean aboutField, EventBatch batch) {
    RecordChange change = refused.change();
    List<RecordChange> sameKind =
        batch.pending().stream().filter(other -> other.kind() == change.kind()).toList();
    long affected =
        sameKind.stream()
            .filter(
                other ->
                    aboutField
                        ? other.values().keySet().containsAll(change.values().keySet())
                        : !batch.cache().of(other.key()).isAbsent())
            .count();
    return limit > 0 && affected >= limit && (!aboutField || 2 * affected > sameKind.size());
  }

  private SettingException explain(
      SingleWrite refused, PermissionCheck.Scope scope, KintoneException failure) {
    RecordChange change = refused.change();
    return new SettingException(
        target.route().app().credentialsSetting(),
        failure.getMessage()
            + " This was the event at "
            + change.event().position()
            + (change.key().isEmpty() ? "" : " with key " + UserText.quote(change.key()))
            + (scope == PermissionCheck.Scope.WHOLE_APP
                ? ". The permission is missing for the whole app, so the events stay in the topic."
                : ". No other record was found that allows this write, so the events stay in the topic. To send such events to a dead letter queue instead, set errors.tolerance=all and "
                    + SinkSettings.MAX_CONSECUTIVE_MISMATCHES
                    + "=0."));
  }
}
