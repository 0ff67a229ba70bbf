package io.github.kintoneconnect.source.offset;

import java.util.AbstractMap;
import java.util.Map;
import java.util.Set;

/** An offset that knows its partition. Its content is worked out when it is first read. */
public final class SegmentOffset extends AbstractMap<String, Object> {
  private final Map<String, String> partition;
  private final OffsetSegment segment;
  private final OffsetSegment.End end;
  private final Map<String, Object> content;

  SegmentOffset(
      Map<String, String> partition,
      OffsetSegment segment,
      OffsetSegment.End end,
      Map<String, Object> content) {
    this.partition = partition;
    this.segment = segment;
    this.end = end;
    this.content = content;
  }

  public Map<String, String> partition() {
    return partition;
  }

  /** The worker has taken this offset from its message, to store it. */
  public void taken() {
    segment.taken(end);
  }

  OffsetSegment.End end() {
    return end;
  }

  @Override
  public Set<Map.Entry<String, Object>> entrySet() {
    return content.entrySet();
  }
}
