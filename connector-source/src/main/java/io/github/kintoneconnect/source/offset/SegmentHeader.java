package io.github.kintoneconnect.source.offset;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.source.state.StateSection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.CRC32;

/**
 * What places an offset in its app's chain of segments.
 *
 * @param chain tells this chain from the segments that were left behind when the app's own
 *     partition was reset or altered
 * @param number counts the segments of the chain from 0. It is not the partition's number
 * @param first the oldest segment that the state needs
 * @param offsetId different for every offset that is ever written
 * @param follows the id of the offset that must be stored for the segment before this one
 * @param rewrite present while the state is being copied into new segments, and until the older
 *     ones are known to be stored
 */
record SegmentHeader(
    String chain,
    long number,
    long first,
    String offsetId,
    String follows,
    Optional<StateRewrite> rewrite) {
  private static final String CHAIN = "chain";
  private static final String NUMBER = "number";
  private static final String FIRST = "first";
  private static final String OFFSET_ID = "offset_id";
  private static final String FOLLOWS = "follows";
  private static final String REWRITE_FROM = "rewrite_from";
  private static final String REWRITE_SECTION = "rewrite_section";
  private static final String REWRITE_ID = "rewrite_id";
  static final String STATE = "state";
  static final String CHECKSUM = "checksum";

  /** What an offset of format 2 has beyond those of format 1. */
  static final Set<String> KEYS =
      Set.of(
          CHAIN,
          NUMBER,
          FIRST,
          OFFSET_ID,
          FOLLOWS,
          REWRITE_FROM,
          REWRITE_SECTION,
          REWRITE_ID,
          STATE,
          CHECKSUM);

  void addTo(Map<String, Object> offset) {
    offset.put(CHAIN, chain);
    offset.put(NUMBER, number);
    offset.put(FIRST, first);
    offset.put(OFFSET_ID, offsetId);
    offset.put(FOLLOWS, follows);
    rewrite.ifPresent(
        progress -> {
          offset.put(REWRITE_FROM, progress.from());
          offset.put(REWRITE_SECTION, progress.section().number());
          offset.put(REWRITE_ID, progress.id());
        });
  }

  /** Whether an offset is of the given chain. One that is not may be anything. */
  static boolean isOf(String chain, Map<String, ?> offset) {
    return chain.equals(offset.get(CHAIN));
  }

  static String offsetIdOf(Map<String, ?> offset) {
    return String.valueOf(offset.get(OFFSET_ID));
  }

  static SegmentHeader read(Map<String, ?> offset) {
    OffsetFields fields = new OffsetFields(offset);
    if (fields.has(CHECKSUM) && !fields.text(CHECKSUM).equals(checksum(offset))) {
      throw OffsetFields.mistake(
          CHECKSUM, "does not match, and a segment of a larger state cannot be edited by hand");
    }
    long number = fields.number(NUMBER, Integer.MAX_VALUE);
    return new SegmentHeader(
        fields.text(CHAIN),
        number,
        fields.number(FIRST, number),
        fields.text(OFFSET_ID),
        fields.text(FOLLOWS),
        fields.has(REWRITE_FROM) ? Optional.of(rewrite(fields, number)) : Optional.empty());
  }

  private static StateRewrite rewrite(OffsetFields fields, long number) {
    return new StateRewrite(
        fields.number(REWRITE_FROM, number),
        StateSection.withNumber(fields.number(REWRITE_SECTION, Integer.MAX_VALUE))
            .orElseThrow(() -> OffsetFields.mistake(REWRITE_SECTION, "names no section")),
        fields.number(REWRITE_ID, Long.MAX_VALUE));
  }

  /**
   * Later segments would override an edit without a word, so a segment that may have any has this.
   */
  static String checksum(Map<String, ?> offset) {
    CRC32 sum = new CRC32();
    new TreeMap<String, Object>(offset)
        .forEach(
            (key, value) -> {
              if (!key.equals(CHECKSUM)) {
                sum.update((key + "=" + value + "\n").getBytes(UTF_8));
              }
            });
    return Long.toHexString(sum.getValue());
  }
}
