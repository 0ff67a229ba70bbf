package io.github.kintoneconnect.source.signal;

import io.github.kintoneconnect.source.plan.RecordHints;
import io.github.kintoneconnect.source.scan.SignalProgress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * One app's signals, between the thread that reads the topics and the one that reads the app. Hints
 * are merged as they come, so a flood of them takes no more room than a trickle.
 */
public final class SignalInbox {
  /** Beyond so many records, a scan and a deletion check look at all of them for less. */
  private static final int MAX_RECORDS = 5_000;

  private static final int MAX_WAITING_CHARACTERS = 4 << 20;
  private static final int COMMAND_OVERHEAD = 100;

  private final List<String> topics;
  private final SignalProgress start;
  private final boolean allowsUnaskedHeartbeats;
  private final Map<String, Long> nextOffsets;
  private final Map<Long, Long> saved = new HashMap<>();
  private final Set<Long> deleted = new HashSet<>();
  private final Set<Long> commented = new LinkedHashSet<>();
  private final Deque<WaitingCommand> commands = new ArrayDeque<>();
  private int waitingCharacters;
  private boolean scan;
  private boolean deletionCheck;

  private record WaitingCommand(String partition, long offset, SignalCommand command) {}

  /** The progress with the first so many waiting commands in it. */
  public record AcceptedCommands(SignalProgress progress, int count) {}

  SignalInbox(List<String> topics, SignalProgress start, boolean allowsUnaskedHeartbeats) {
    this.allowsUnaskedHeartbeats = allowsUnaskedHeartbeats;
    this.topics = topics;
    this.start = start;
    this.nextOffsets = new HashMap<>(start.nextOffsets());
  }

  /** For an app without {@code signal.topics}. It stays empty. */
  static SignalInbox unused(boolean allowsUnaskedHeartbeats) {
    return new SignalInbox(List.of(), SignalProgress.NONE, allowsUnaskedHeartbeats);
  }

  public boolean isInUse() {
    return !topics.isEmpty();
  }

  /** Whether a heartbeat may store an offset although {@code heartbeat.interval.ms} is 0. */
  public boolean allowsUnaskedHeartbeats() {
    return allowsUnaskedHeartbeats;
  }

  /** The progress that the app's offset held, or that of a first start. */
  public SignalProgress start() {
    return start;
  }

  public synchronized boolean hasHints() {
    return scan || deletionCheck || !saved.isEmpty() || !deleted.isEmpty();
  }

  public synchronized RecordHints takeHints() {
    RecordHints hints =
        new RecordHints(Map.copyOf(saved), Set.copyOf(deleted), scan, deletionCheck);
    saved.clear();
    deleted.clear();
    scan = false;
    deletionCheck = false;
    return hints;
  }

  public synchronized boolean hasCommentedRecords() {
    return !commented.isEmpty();
  }

  /** The records that webhooks claim a new comment for, oldest first. They need not exist. */
  public synchronized List<Long> takeCommentedRecords() {
    List<Long> ids = List.copyOf(commented);
    commented.clear();
    return ids;
  }

  /**
   * Adds the waiting commands that fit, and moves the offsets up to the first that does not. They
   * stay here until {@link #forget}, in case the app fails before it has kept the result.
   */
  public synchronized AcceptedCommands accept(SignalProgress before) {
    SignalProgress after = before;
    Map<String, Long> offsets = new HashMap<>(nextOffsets);
    int count = 0;
    boolean full = false;
    for (WaitingCommand waiting : commands) {
      SignalCommand command = waiting.command();
      full |= !after.hasRoomFor(command.query());
      if (full) {
        offsets.merge(waiting.partition(), waiting.offset(), Math::min);
      } else {
        count++;
        after = with(after, command);
      }
    }
    return new AcceptedCommands(after.readTo(offsets), count);
  }

  /** Whether {@link #accept} would take a command after the first so many. */
  public synchronized boolean hasCommandFor(SignalProgress progress, int accepted) {
    return commands.stream()
        .skip(accepted)
        .limit(1)
        .anyMatch(waiting -> progress.hasRoomFor(waiting.command().query()));
  }

  public synchronized void forget(int accepted) {
    for (int i = 0; i < accepted; i++) {
      waitingCharacters -= size(commands.remove().command());
    }
  }

  private static SignalProgress with(SignalProgress progress, SignalCommand command) {
    return switch (command.type()) {
      case SNAPSHOT -> progress.withSnapshot(command.query());
      case CONFIRM_DELETES ->
          progress.confirming(
              Stream.concat(progress.confirmedIds().stream(), Stream.of(command.recordId()))
                  .distinct()
                  .toList());
      case POLL -> progress;
    };
  }

  List<String> topics() {
    return topics;
  }

  synchronized Optional<Long> nextOffset(String partition) {
    return Optional.ofNullable(nextOffsets.get(partition));
  }

  synchronized void startAt(String partition, long offset) {
    nextOffsets.put(partition, offset);
  }

  /** Whether a message is news here. The topic may be read from further back for another app. */
  synchronized boolean awaits(String partition, long offset) {
    return offset >= nextOffsets.getOrDefault(partition, Long.MAX_VALUE);
  }

  synchronized void passed(String partition, long offset) {
    nextOffsets.computeIfPresent(partition, (unused, next) -> Math.max(next, offset + 1));
  }

  /** Takes a signal, unless it is a command and too many are waiting. */
  synchronized boolean offer(String partition, long offset, Signal signal) {
    passed(partition, offset);
    if (signal instanceof WebhookHint hint) {
      add(hint);
      return true;
    }
    SignalCommand command = (SignalCommand) signal;
    if (command.type() == SignalCommand.Type.POLL) {
      scan = true;
      deletionCheck = true;
    } else if (waitingCharacters + size(command) > MAX_WAITING_CHARACTERS) {
      return false;
    } else {
      waitingCharacters += size(command);
      commands.add(new WaitingCommand(partition, offset, command));
    }
    return true;
  }

  private void add(WebhookHint hint) {
    long id = hint.recordId();
    switch (hint.event()) {
      case SAVED -> {
        scan = true;
        if (id != 0 && saved.size() < MAX_RECORDS) {
          saved.merge(id, hint.revision(), Math::max);
        }
      }
      case DELETED -> {
        if (id != 0 && deleted.size() < MAX_RECORDS) {
          deleted.add(id);
        } else {
          deletionCheck = true;
        }
      }
      case COMMENTED -> {
        // Whether a comment saves its record is not documented.
        scan = true;
        if (id != 0 && commented.size() < MAX_RECORDS) {
          commented.add(id);
        }
      }
      case UNKNOWN -> scan = true;
    }
  }

  private static int size(SignalCommand command) {
    return COMMAND_OVERHEAD + command.query().length();
  }
}
