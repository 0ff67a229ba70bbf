package io.github.kintoneconnect.source.comments;

import io.github.kintoneconnect.source.deletes.IdRange;
import io.github.kintoneconnect.source.deletes.IdSet;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Goes round an app's records in the order of their ids. The first walk goes as fast as the day's
 * allowance lets it, and the later ones at an even pace.
 */
public final class CommentWalk {
  /** An app that sends nothing stores no progress, so an older one may have been used before. */
  private static final Duration OUTDATED = Duration.ofDays(1);

  private final CommentAllowance allowance;
  private long afterId;
  private boolean firstWalkDone;
  private Duration timeToSkip = Duration.ZERO;
  private Instant due;
  private Instant began;
  private boolean beganAtStart;
  private long records;
  private long requests;
  private long lastExtraRequests;
  private @Nullable Duration lastWalkTime;

  CommentWalk(CommentAllowance allowance, Optional<CommentProgress> stored, Instant now) {
    this.allowance = allowance;
    this.due = now;
    this.began = now;
    stored.ifPresent(
        progress -> {
          afterId = progress.afterId();
          firstWalkDone = progress.firstWalkDone();
          if (progress.at().plus(OUTDATED).isBefore(now)) {
            timeToSkip = Duration.between(progress.at(), now);
          }
        });
    this.beganAtStart = afterId == 0;
  }

  long afterId() {
    return afterId;
  }

  public boolean isFirst() {
    return !firstWalkDone;
  }

  Instant due() {
    return due;
  }

  /** The next record of this walk, or 0 at its end. */
  long next(IdSet ids) {
    if (!timeToSkip.isZero() && ids.size() > (firstWalkDone ? 0 : allowance.walkRequestsPerDay())) {
      skipAhead(ids);
    }
    timeToSkip = Duration.ZERO;
    return ids.nextAbove(afterId);
  }

  /**
   * Goes to where the walk would be if it had gone on since it was stored. Otherwise an idle app
   * whose task restarts often would read the same records every time, and never reach the last. A
   * first walk that can end within a day is finished instead.
   */
  private void skipAhead(IdSet ids) {
    long passed = timeToSkip.dividedBy(allowance.walkSpacing()) % ids.size();
    long left = Math.floorMod(remaining(ids) - passed, ids.size());
    afterId = left == 0 ? 0 : ids.belowTop((int) left);
    beganAtStart = afterId == 0;
  }

  /** The pages of one record go together, and the next record waits for all of them. */
  void requestMade(Instant now) {
    requests++;
    if (firstWalkDone) {
      Duration spacing = allowance.walkSpacing();
      // A request that was a little late does not put off all later ones.
      due = Collections.max(List.of(due, now.minus(spacing))).plus(spacing);
    }
  }

  void passed(long record) {
    afterId = record;
    records++;
  }

  /** Begins the next walk. */
  void end(Instant now) {
    if (beganAtStart) {
      lastExtraRequests = requests - records;
      lastWalkTime = Duration.between(began, now);
    }
    due =
        Collections.max(
            List.of(
                firstWalkDone ? due : now.plus(allowance.walkSpacing()),
                began.plus(allowance.pollInterval()),
                now));
    began = due;
    beganAtStart = true;
    firstWalkDone = true;
    afterId = 0;
    records = 0;
    requests = 0;
  }

  public long remaining(IdSet ids) {
    return afterId >= IdSet.MAX_ID ? 0 : ids.count(IdRange.above(afterId));
  }

  /** How long a walk takes at its pace, with the further pages that records have needed so far. */
  public Duration expectedTime(IdSet ids) {
    return allowance.walkTime(ids.size() + Math.max(lastExtraRequests, requests - records));
  }

  /** Empty until this task has made a whole walk. */
  public Optional<Duration> lastWalkTime() {
    return Optional.ofNullable(lastWalkTime);
  }
}
