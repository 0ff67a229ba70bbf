package io.github.kintoneconnect.source.offset;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.HeldDeletions;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.NewRecordWatermark;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import io.github.kintoneconnect.source.scan.SignalProgress;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.connect.errors.ConnectException;
import org.jspecify.annotations.Nullable;

/**
 * The format of partitions and offsets. Format 1 holds a position, and business keys if release
 * 0.1.0 wrote it. Format 2 adds a {@link SegmentHeader} and a segment of the app's state.
 */
public final class OffsetFormat {
  /**
   * With base64 and the most remembered revisions, this keeps an offset inside Kafka's default 1
   * MB.
   */
  public static final int MAX_ID_BYTES = 512 << 10;

  private static final int FORMAT = 1;
  private static final int FORMAT_WITH_STATE = 2;
  private static final Set<String> VERSIONS =
      Set.of(Integer.toString(FORMAT), Integer.toString(FORMAT_WITH_STATE));
  private static final String APP = "app";
  private static final String SEGMENT = "segment";
  private static final String VERSION = "version";
  private static final String SINCE = "since";
  private static final String KNOWN_ID = "known_id";
  private static final String SIGHTINGS = "sightings";
  private static final String SCAN = "sweep";
  private static final String HORIZON = "horizon";
  private static final String AFTER_ID = "after_id";
  private static final String SEEN = "seen";
  private static final String IDS = "ids";
  private static final String MISSING_IDS = "missing_ids";
  private static final String IDS_COMPLETE = "ids_complete";
  private static final String HELD_OF = "held_of";
  private static final String CONFIRMED_ID = "confirmed_id";
  private static final String KEY_FIELD = "key_field";
  private static final String BUSINESS_KEYS = "keys";
  private static final String SELECTION = "selection";
  private static final String SNAPSHOT_AT = "snapshot_at";
  private static final String SIGNALS = "signals";
  private static final String BUDGET_DAY = "budget_day";
  private static final String BUDGET_USED = "budget_used";
  private static final Set<String> HAND_WRITTEN = Set.of(VERSION, SINCE);
  private static final Set<String> KEYS =
      Set.of(
          VERSION,
          SINCE,
          KNOWN_ID,
          SIGHTINGS,
          SCAN,
          HORIZON,
          AFTER_ID,
          SEEN,
          IDS,
          MISSING_IDS,
          IDS_COMPLETE,
          HELD_OF,
          CONFIRMED_ID,
          KEY_FIELD,
          BUSINESS_KEYS,
          SELECTION,
          SNAPSHOT_AT,
          SIGNALS,
          BUDGET_DAY,
          BUDGET_USED);
  private static final Pattern APP_ID = Pattern.compile("[1-9][0-9]{0,17}");

  private OffsetFormat() {}

  /** Names the app alone: a client certificate changes even the tenant's address. */
  public static Map<String, String> partition(long app) {
    return Map.of(APP, Long.toString(app));
  }

  /**
   * The partition of a segment, where 0 is the app's own. The worker finds offsets by the
   * partition's bytes, so its keys have a fixed order, which is also the one that the offsets API
   * gives them.
   */
  static Map<String, String> partition(long app, int segment) {
    return segment == 0
        ? partition(app)
        : Collections.unmodifiableMap(
            new TreeMap<>(Map.of(APP, Long.toString(app), SEGMENT, Integer.toString(segment))));
  }

  /**
   * The app of a partition. The worker finds offsets by the partition's bytes, so only one spelling
   * will do.
   *
   * @throws ConnectException for any other
   */
  public static long app(@Nullable Map<String, ?> partition) {
    if (partition != null
        && partition.size() == (namesSegment(partition) ? 2 : 1)
        && partition.get(APP) instanceof String id
        && APP_ID.matcher(id).matches()) {
      return Long.parseLong(id);
    }
    throw new ConnectException(
        "The partition "
            + UserText.oneLine(String.valueOf(partition))
            + " names no app. Write it as {\"app\": \"12\"}, with the id in quotes.");
  }

  static boolean namesSegment(Map<String, ?> partition) {
    return partition.get(SEGMENT) instanceof String number && APP_ID.matcher(number).matches();
  }

  static boolean hasState(Map<String, ?> offset) {
    return String.valueOf(offset.get(VERSION)).equals(Integer.toString(FORMAT_WITH_STATE))
        && !HAND_WRITTEN.containsAll(offset.keySet().stream().map(String::valueOf).toList());
  }

  /** A copy of an offset of format 1, marked as one that holds state. */
  static Map<String, Object> withState(Map<String, Object> position) {
    Map<String, Object> offset = new LinkedHashMap<>(position);
    offset.put(VERSION, FORMAT_WITH_STATE);
    return offset;
  }

  static Map<String, Object> keysOfFormat1(Map<String, Object> offset) {
    Object field = offset.get(KEY_FIELD);
    Object keys = offset.get(BUSINESS_KEYS);
    return field == null || keys == null ? Map.of() : Map.of(KEY_FIELD, field, BUSINESS_KEYS, keys);
  }

  /** Whether a position can be written. One inside a scan cannot, until the scan's first answer. */
  public static boolean canWrite(ReadPosition position) {
    RecordScan scan = position.scan();
    return scan == null || scan.horizon() != null;
  }

  public static Map<String, Object> write(
      ReadPosition position, KeyOwnerList keys, RequestBudget.Usage usage) {
    Map<String, Object> offset = new LinkedHashMap<>();
    offset.put(VERSION, FORMAT);
    offset.put(SINCE, position.since().toString());
    offset.put(KNOWN_ID, position.watermark().settled());
    offset.put(
        SIGHTINGS,
        position.watermark().sightings().stream()
            .map(sighting -> sighting.id() + "@" + sighting.at())
            .collect(Collectors.joining(" ")));
    RecordScan scan = position.scan();
    if (scan != null) {
      offset.put(SCAN, scan.snapshot() ? "snapshot" : "changes");
      offset.put(HORIZON, Objects.requireNonNull(scan.horizon()).toString());
      offset.put(AFTER_ID, scan.afterId());
    }
    offset.put(SEEN, OffsetCompression.pack(position.revisions()));
    offset.put(IDS, OffsetCompression.pack(position.emittedIds().live()));
    offset.put(MISSING_IDS, OffsetCompression.pack(position.emittedIds().missing()));
    offset.put(IDS_COMPLETE, position.emittedIds().complete());
    HeldDeletions heldDeletions = position.emittedIds().heldDeletions();
    if (!heldDeletions.equals(HeldDeletions.NONE)) {
      offset.put(HELD_OF, heldDeletions.appSize());
      offset.put(CONFIRMED_ID, heldDeletions.usedConfirmationId());
    }
    if (!keys.field().isEmpty()) {
      offset.put(KEY_FIELD, keys.field());
      offset.put(BUSINESS_KEYS, KeyOwnerEncoding.pack(keys));
    }
    offset.put(SELECTION, position.selection());
    offset.put(SNAPSHOT_AT, position.snapshotAt().toString());
    if (!position.signals().equals(SignalProgress.NONE)) {
      offset.put(SIGNALS, SignalProgressEncoding.pack(position.signals()));
    }
    offset.put(BUDGET_DAY, usage.day().toString());
    offset.put(BUDGET_USED, usage.requests());
    return Collections.unmodifiableMap(offset);
  }

  /**
   * Reads an app's offset, which is null if it has none.
   *
   * @throws ConnectException if it is damaged or of an unknown version
   */
  public static StoredOffset read(long app, @Nullable Map<String, ?> offset) {
    if (offset == null) {
      return new StoredOffset(new StartingPoint.Fresh(), Optional.empty(), KeyOwnerList.NONE);
    }
    return explaining(app, () -> parse(offset));
  }

  static <T> T explaining(long app, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (IllegalArgumentException e) {
      throw unusable(app, e);
    }
  }

  static ConnectException unusable(long app, IllegalArgumentException mistake) {
    return new ConnectException(
        "The offset of app "
            + app
            + " cannot be used: "
            + mistake.getMessage()
            + ". Nothing was reset. To start over, stop the connector and set this offset to null for a new snapshot, or to {\"since\": \"2026-04-01T09:00:00+09:00\"} for the changes from a time.",
        mistake);
  }

  private static StoredOffset parse(Map<String, ?> offset) {
    OffsetFields fields = new OffsetFields(offset);
    boolean hasState = hasState(offset);
    if (fields.has(VERSION) && !VERSIONS.contains(fields.text(VERSION))) {
      throw OffsetFields.mistake(
          VERSION,
          "is "
              + UserText.quote(fields.text(VERSION))
              + ", and this release reads versions up to "
              + FORMAT_WITH_STATE
              + ". If a newer release wrote it, install that one again");
    }
    if (hasState && SegmentHeader.KEYS.stream().noneMatch(fields::has)) {
      throw OffsetFields.mistake(
          VERSION,
          "is \"2\", but the offset has none of that version's keys. If a newer release wrote it, install that one again");
    }
    List<String> keys = offset.keySet().stream().map(String::valueOf).toList();
    for (String key : keys) {
      if (!KEYS.contains(key) && !(hasState && SegmentHeader.KEYS.contains(key))) {
        throw OffsetFields.mistake(key, "is not a key of an offset");
      }
    }
    if (HAND_WRITTEN.containsAll(keys)) {
      return new StoredOffset(
          new StartingPoint.Since(fields.time(SINCE)), Optional.empty(), KeyOwnerList.NONE);
    }
    fields.number(VERSION, FORMAT_WITH_STATE);
    ReadPosition position =
        new ReadPosition(
            fields.time(SINCE).truncatedTo(ChronoUnit.MINUTES),
            watermark(fields),
            scan(fields),
            fields.packed(SEEN, OffsetCompression::revisions),
            new EmittedIds(
                fields.packed(IDS, OffsetCompression::ids),
                fields.packed(MISSING_IDS, OffsetCompression::ids),
                fields.either(IDS_COMPLETE, "true", "false"),
                heldDeletions(fields)),
            fields.text(SELECTION),
            fields.time(SNAPSHOT_AT),
            fields.has(SIGNALS)
                ? fields.packed(SIGNALS, SignalProgressEncoding::unpack)
                : SignalProgress.NONE);
    LocalDate day =
        LocalDate.ofInstant(
            OffsetFields.time(BUDGET_DAY, fields.text(BUDGET_DAY) + "T00:00Z"), ZoneOffset.UTC);
    return new StoredOffset(
        new StartingPoint.Stored(position),
        Optional.of(new RequestBudget.Usage(day, fields.number(BUDGET_USED, Integer.MAX_VALUE))),
        keys(fields));
  }

  private static KeyOwnerList keys(OffsetFields fields) {
    if (!fields.has(KEY_FIELD) && !fields.has(BUSINESS_KEYS)) {
      return KeyOwnerList.NONE;
    }
    String field = fields.text(KEY_FIELD);
    if (field.isEmpty()) {
      throw OffsetFields.mistake(KEY_FIELD, "is empty");
    }
    return fields.packed(BUSINESS_KEYS, packed -> KeyOwnerEncoding.unpack(field, packed));
  }

  private static HeldDeletions heldDeletions(OffsetFields fields) {
    return fields.has(HELD_OF) || fields.has(CONFIRMED_ID)
        ? new HeldDeletions(
            fields.number(HELD_OF, IdSet.MAX_ID), fields.number(CONFIRMED_ID, IdSet.MAX_ID))
        : HeldDeletions.NONE;
  }

  private static NewRecordWatermark watermark(OffsetFields fields) {
    String text = fields.text(SIGHTINGS);
    List<NewRecordWatermark.Sighting> sightings = new ArrayList<>();
    for (String sighting :
        text.isEmpty() ? new String[0] : text.split(" ", NewRecordWatermark.MAX_SIGHTINGS)) {
      int at = sighting.indexOf('@');
      sightings.add(
          new NewRecordWatermark.Sighting(
              OffsetFields.number(SIGHTINGS, sighting.substring(0, Math.max(at, 0)), IdSet.MAX_ID),
              OffsetFields.time(SIGHTINGS, sighting.substring(at + 1))));
    }
    return new NewRecordWatermark(fields.number(KNOWN_ID, IdSet.MAX_ID), List.copyOf(sightings));
  }

  private static @Nullable RecordScan scan(OffsetFields fields) {
    if (!fields.has(SCAN) && !fields.has(HORIZON) && !fields.has(AFTER_ID)) {
      return null;
    }
    return new RecordScan(
        fields.either(SCAN, "snapshot", "changes"),
        fields.time(HORIZON),
        fields.number(AFTER_ID, IdSet.MAX_ID),
        null);
  }
}
