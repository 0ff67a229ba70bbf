package io.github.kintoneconnect.source.scan;

import io.github.kintoneconnect.source.deletes.IdSet;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * How far an app has got with its commands. It is stored with the messages that they cause, so a
 * command is either still ahead in its topic, or listed here, or done.
 *
 * @param since where a partition that {@code nextOffsets} lacks is read from
 * @param nextOffsets by {@code TOPIC:PARTITION}, the first message that has not been accepted
 * @param snapshots of which the first is under way
 * @param confirmedIds records that {@code confirm_deletes} has named, until a deletion check ends
 */
public record SignalProgress(
    Instant since,
    Map<String, Long> nextOffsets,
    List<RequestedSnapshot> snapshots,
    List<Long> confirmedIds) {

  /** For an app that has never listened to signals. */
  public static final SignalProgress NONE = startingAt(Instant.EPOCH);

  /** Keeps the waiting commands to a few percent of what an offset can hold. */
  private static final int MAX_COMMANDS = 50;

  private static final int MAX_QUERY_CHARACTERS = 12_000;

  public SignalProgress {
    nextOffsets = Map.copyOf(nextOffsets);
    snapshots = List.copyOf(snapshots);
    confirmedIds = List.copyOf(confirmedIds);
  }

  public static SignalProgress startingAt(Instant since) {
    return new SignalProgress(since, Map.of(), List.of(), List.of());
  }

  public SignalProgress readTo(Map<String, Long> offsets) {
    return new SignalProgress(since, offsets, snapshots, confirmedIds);
  }

  public boolean hasRoomFor(String query) {
    return snapshots.size() + confirmedIds.size() < MAX_COMMANDS
        && snapshots.stream().mapToInt(it -> it.query().length()).sum() + query.length()
            <= MAX_QUERY_CHARACTERS;
  }

  /** The same snapshot is not added twice unless the first has begun, as it would read no more. */
  public SignalProgress withSnapshot(String query) {
    RequestedSnapshot added = new RequestedSnapshot(query, 0);
    List<RequestedSnapshot> all = new ArrayList<>(snapshots);
    if (!all.contains(added)) {
      all.add(added);
    }
    return new SignalProgress(since, nextOffsets, all, confirmedIds);
  }

  public SignalProgress snapshotAt(long afterId) {
    List<RequestedSnapshot> all = new ArrayList<>(snapshots);
    all.set(0, new RequestedSnapshot(all.get(0).query(), afterId));
    return new SignalProgress(since, nextOffsets, all, confirmedIds);
  }

  public SignalProgress snapshotEnded() {
    return new SignalProgress(
        since, nextOffsets, snapshots.subList(1, snapshots.size()), confirmedIds);
  }

  public SignalProgress confirming(List<Long> ids) {
    return new SignalProgress(since, nextOffsets, snapshots, ids);
  }

  public boolean confirmsAnyOf(IdSet ids) {
    return confirmedIds.stream().anyMatch(ids::contains);
  }

  public SignalProgress withoutCommands() {
    return new SignalProgress(since, nextOffsets, List.of(), List.of());
  }
}
