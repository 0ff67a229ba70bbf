package io.github.kintoneconnect.source.offset;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.connect.storage.OffsetStorageReader;

/**
 * Finds the latest state that the worker has stored whole. Without exactly-once it stores each
 * partition's offset on its own, so a segment may be there while the end of the one before it is
 * not. The chain then ends earlier, at a segment that has its own position.
 */
final class StoredChain {
  private static final int FIRST_READ = 8;

  private final List<Member> members;
  private final long highestNumber;

  /** A stored segment. */
  record Member(int partition, SegmentHeader header, Map<String, Object> offset) {}

  private StoredChain(List<Member> members, long highestNumber) {
    this.members = members;
    this.highestNumber = highestNumber;
  }

  /** Reads the segments that go with the offset of an app's own partition, which is of format 2. */
  static StoredChain read(long app, Map<String, Object> own, OffsetStorageReader reader) {
    SegmentHeader root = OffsetFormat.explaining(app, () -> SegmentHeader.read(own));
    List<Member> found = new ArrayList<>(List.of(new Member(0, root, own)));
    // Partitions are used lowest first, so a stretch without any new offset is the end.
    Set<String> seen = new HashSet<>(Set.of(root.offsetId()));
    boolean more = true;
    for (int from = 1, to = FIRST_READ; more; from = to + 1, to *= 4) {
      Map<Map<String, String>, Map<String, Object>> stored =
          reader.offsets(
              IntStream.rangeClosed(from, to)
                  .mapToObj(n -> OffsetFormat.partition(app, n))
                  .toList());
      more = false;
      for (int partition = from; partition <= to; partition++) {
        Map<String, Object> offset = stored.get(OffsetFormat.partition(app, partition));
        more |= offset != null && seen.add(SegmentHeader.offsetIdOf(offset));
        if (offset != null && SegmentHeader.isOf(root.chain(), offset)) {
          found.add(
              new Member(
                  partition,
                  OffsetFormat.explaining(app, () -> SegmentHeader.read(offset)),
                  offset));
        }
      }
    }
    Map<String, Member> byId = new HashMap<>();
    found.forEach(member -> byId.putIfAbsent(member.header().offsetId(), member));
    found.sort(Comparator.comparingLong(member -> -member.header().number()));
    for (Member last : found) {
      List<Member> chain = endingIn(last, byId);
      if (!chain.isEmpty()) {
        return new StoredChain(chain, found.get(0).header().number());
      }
    }
    throw OffsetFormat.unusable(
        app, OffsetFields.mistake("follows", "names a segment that is not stored"));
  }

  /** Empty if a segment is missing. */
  private static List<Member> endingIn(Member last, Map<String, Member> byId) {
    Deque<Member> chain = new ArrayDeque<>(List.of(last));
    while (chain.getFirst().header().number() > last.header().first()) {
      SegmentHeader later = chain.getFirst().header();
      Member earlier = byId.get(later.follows());
      if (earlier == null || earlier.header().number() != later.number() - 1) {
        return List.of();
      }
      chain.addFirst(earlier);
    }
    return List.copyOf(chain);
  }

  /** Oldest first. */
  List<Member> members() {
    return members;
  }

  Member last() {
    return members.get(members.size() - 1);
  }

  /** Whether a later segment is stored, and cannot be used. */
  boolean endsEarly() {
    return highestNumber > last().header().number();
  }
}
