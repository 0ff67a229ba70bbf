package io.github.kintoneconnect.source.offset;

import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateChange;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.storage.OffsetStorageReader;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores an app's {@link SourceState}, which may be far larger than one offset, as a log of changes
 * in segments. Each message's offset holds the position and the current segment so far. When that
 * is full, messages move on to another offset partition, so it takes no further message to store a
 * segment. When the log has grown well beyond the state, the state is copied into it, a segment at
 * a time, and the older partitions are used again.
 *
 * <p>An app without state has one offset of format 1. One thread uses this at a time.
 */
public final class SegmentedOffsets {
  private static final Logger LOG = LoggerFactory.getLogger(SegmentedOffsets.class);

  /** Before compression. It bounds what one edit writes to the offsets topic. */
  static final int SEGMENT_BYTES = 96 << 10;

  /** The least that is left for a segment, when scattered ids take most of an offset. */
  private static final int MIN_ROOM = 16 << 10;

  /** What a segment may exceed its room by, and still be within Kafka's default 1 MB. */
  private static final int SLACK = 96 << 10;

  /** Bounds the time to write an offset whose changes compress very well. */
  private static final int MAX_UNSTORED_BYTES = 4 << 20;

  private final long app;
  private final OffsetStorageReader reader;
  private final boolean mayDropMessages;
  private final int segmentBytes;
  private final SourceState state = new SourceState(change -> current().changes().append(change));
  private final SegmentPartitions partitions = new SegmentPartitions(this::lastStored);
  private final String run = UUID.randomUUID().toString();
  private final StoredOffset stored;
  private OffsetSegment current;
  private Map<String, String> partition;
  private boolean hasState;
  private long offsetsMade;
  private int sentLength;
  private int lengthBeforeStep;
  private int measuredLength;
  private int room = OffsetFormat.MAX_ID_BYTES;

  /**
   * Reads an app's offsets.
   *
   * @param own the offset of the app's own partition, if it has one
   * @param mayDropMessages whether transforms or {@code errors.tolerance} can keep a message, and
   *     so its offset, from Kafka
   * @throws ConnectException if an offset is damaged or of an unknown version
   */
  public SegmentedOffsets(
      long app,
      @Nullable Map<String, Object> own,
      OffsetStorageReader reader,
      boolean mayDropMessages) {
    this(app, own, reader, mayDropMessages, SEGMENT_BYTES);
  }

  SegmentedOffsets(
      long app,
      @Nullable Map<String, Object> own,
      OffsetStorageReader reader,
      boolean mayDropMessages,
      int segmentBytes) {
    this.app = app;
    this.reader = reader;
    this.mayDropMessages = mayDropMessages;
    this.segmentBytes = segmentBytes;
    StoredOffset ownContent = OffsetFormat.read(app, own);
    if (own != null && OffsetFormat.hasState(own)) {
      StoredChain chain = StoredChain.read(app, own, reader);
      this.current = load(chain);
      this.stored = OffsetFormat.read(app, chain.last().offset());
      this.hasState = true;
    } else {
      ownContent.keys().loadInto(state);
      this.current =
          new OffsetSegment(
              0,
              new SegmentHeader(run, 0, 0, "", "", Optional.empty()),
              own == null ? Map.of() : OffsetFormat.keysOfFormat1(own),
              new StateChangeLog(),
              null);
      this.stored = ownContent;
    }
    this.partition = OffsetFormat.partition(app, current.partition());
    this.sentLength = current.changes().size();
  }

  private OffsetSegment load(StoredChain chain) {
    if (chain.endsEarly()) {
      LOG.warn(
          "The latest offsets of app {} were stored only in part, as can happen when a worker dies. Reading goes on from the last whole state, so some messages are sent again.",
          app);
    }
    OffsetSegment segment = null;
    for (StoredChain.Member member : chain.members()) {
      OffsetFormat.read(app, member.offset()).keys().loadInto(state);
      StateChangeLog changes = new StateChangeLog();
      for (StateChange change : StateChangeLog.storedIn(app, member.offset())) {
        state.load(change);
        changes.append(change);
      }
      segment =
          new OffsetSegment(
              member.partition(),
              member.header(),
              OffsetFormat.keysOfFormat1(member.offset()),
              changes,
              null);
      segment.taken(new OffsetSegment.End(member.header().offsetId(), 0, changes.size()));
      partitions.hold(member.header().number(), member.partition(), segment.bytes());
    }
    LOG.info(
        "App {} has about {} bytes of state, in {} offsets.",
        app,
        state.bytes(),
        chain.members().size());
    return Objects.requireNonNull(segment);
  }

  private OffsetSegment current() {
    return current;
  }

  /** Where the task starts. */
  public StoredOffset stored() {
    return stored;
  }

  public SourceState state() {
    return state;
  }

  /** How many offsets a restart would read the state from. */
  public long segments() {
    return current.header().number() - current.header().first() + 1;
  }

  /**
   * The offset of a position and of the state as it is now. The worker keeps one for each message,
   * and reads only the last before a commit, so it is worked out then, on any thread.
   */
  public SegmentOffset at(Supplier<ReadPosition> position, RequestBudget.Usage usage) {
    OffsetSegment segment = current;
    int bytes = segment.bytes();
    hasState |= bytes > 0;
    boolean withState = hasState;
    boolean mayBeFollowed = segment.partition() > 0 || bytes >= capacity() / 2;
    offsetsMade++;
    OffsetSegment.End end =
        new OffsetSegment.End(
            withState ? run + "/" + offsetsMade : "", offsetsMade, segment.changes().size());
    return new SegmentOffset(
        partition,
        segment,
        end,
        new LazyMap(
            () -> {
              Map<String, Object> plain =
                  OffsetFormat.write(position.get(), KeyOwnerList.NONE, usage);
              return withState ? segment.write(plain, end, mayBeFollowed) : plain;
            }));
  }

  /**
   * Moves on to the next segment if this one is full. Takes what the record ids need of an offset.
   */
  public void beginStep(int idBytes) {
    room = Math.max(MIN_ROOM, OffsetFormat.MAX_ID_BYTES - idBytes);
    if (current.bytes() >= capacity()) {
      OffsetSegment.End taken = current.lastTaken();
      long number = current.header().number();
      if (state.bytes() < capacity() / 2
          && (current.header().first() == number || partitions.isDeliveredBefore(number, number))) {
        startAgainInPlace();
      } else if (taken != null && !taken.offsetId().isEmpty()) {
        startNextSegment();
      }
    }
    state.setSavepoint();
    lengthBeforeStep = current.changes().size();
  }

  /** Takes the offset of the last message that a step has handed over. */
  public void sent(SegmentOffset last) {
    sentLength = last.end().length();
    if (!mayDropMessages) {
      last.taken();
    }
  }

  /** Undoes the changes of a step that has failed, and whose messages are not handed over. */
  public void abandonStep() {
    state.rollBack();
    current.changes().truncate(lengthBeforeStep);
  }

  /**
   * Whether so much has changed without a message that it must be stored by a heartbeat, as when
   * the keys of a large app are listed.
   *
   * @throws ConnectException if heartbeats have not helped
   */
  public boolean needsHeartbeat() {
    StateChangeLog changes = current.changes();
    if (changes.size() < room / 2 || Math.abs(changes.size() - measuredLength) < MIN_ROOM) {
      return false;
    }
    OffsetSegment.End taken = current.lastTaken();
    if (taken != null
        && !taken.offsetId().isEmpty()
        && changes.size() - taken.length() < room / 2) {
      return false;
    }
    measuredLength = changes.size();
    int packed = StateChangeLog.pack(changes.between(0, changes.size())).length() * 3 / 4;
    if (packed > room + SLACK) {
      throw new ConnectException(
          "The state of app "
              + app
              + " cannot be stored, because the worker has dropped a long run of its messages and its heartbeats. Nothing is lost. Keep the connector's transforms away from heartbeat.topic, or filter with kintone.query.");
    }
    return packed > room / 2 || changes.size() > MAX_UNSTORED_BYTES;
  }

  private int capacity() {
    return Math.min(segmentBytes, room);
  }

  /** A small state replaces its own log, and stays in its partition. */
  private void startAgainInPlace() {
    SegmentHeader header = current.header();
    StateChangeLog changes = new StateChangeLog();
    StateRewrite.beginning(header.number()).copy(state, changes, Integer.MAX_VALUE);
    current =
        new OffsetSegment(
            current.partition(),
            new SegmentHeader(
                header.chain(), header.number(), header.number(), "", "", Optional.empty()),
            Map.of(),
            changes,
            null);
    // An offset of format 1 has no room for a chain's header, whether or not any state is left.
    hasState = true;
    sentLength = 0;
  }

  private void startNextSegment() {
    SegmentHeader header = current.header();
    long number = header.number() + 1;
    StateChangeLog changes = new StateChangeLog();
    changes.writeBytes(current.changes().between(sentLength, current.changes().size()));
    current.changes().truncate(sentLength);
    partitions.hold(header.number(), current.partition(), current.bytes());

    Optional<StateRewrite> rewrite = header.rewrite();
    if (rewrite.isEmpty()
        && partitions.bytesFrom(header.first()) > state.bytes() * 3 / 2 + 2L * capacity()) {
      LOG.info(
          "The offsets of app {} hold many outdated values, so the next ones also copy its state.",
          app);
      rewrite = Optional.of(StateRewrite.beginning(number));
    }
    Optional<StateRewrite> rest =
        rewrite.flatMap(progress -> progress.copy(state, changes, changes.size() + capacity()));
    long first = header.first();
    if (rewrite.isPresent() && rest.isEmpty()) {
      if (partitions.isDeliveredBefore(rewrite.get().from(), header.number())) {
        first = rewrite.get().from();
      } else {
        rest = rewrite.map(StateRewrite::copied);
      }
    }

    current =
        new OffsetSegment(
            partitions.allocate(header.number(), first),
            new SegmentHeader(header.chain(), number, first, "", "", rest),
            Map.of(),
            changes,
            current);
    partition = OffsetFormat.partition(app, current.partition());
    sentLength = 0;
    LOG.debug("The offsets of app {} go to the partition {} from now on.", app, partition);
  }

  private Optional<SegmentHeader> lastStored() {
    try {
      Map<String, Object> own = reader.offset(OffsetFormat.partition(app));
      return own != null && SegmentHeader.isOf(current.header().chain(), own)
          ? Optional.of(StoredChain.read(app, own, reader).last().header())
          : Optional.empty();
    } catch (ConnectException e) {
      LOG.debug(
          "The offsets of app {} could not be read back, so no partition is used again yet.",
          app,
          e);
      return Optional.empty();
    }
  }
}
