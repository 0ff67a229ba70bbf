package io.github.kintoneconnect.source.offset;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.source.delivery.OffsetBarrier;
import io.github.kintoneconnect.source.message.HeartbeatMessages;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;

class UnreadOffsetsTest {
  @Test
  void keyingAMapByAMessageOrByATransformsCopyBuildsNoOffset() {
    AtomicInteger built = new AtomicInteger();
    Map<String, Object> offset =
        new OffsetBarrier()
            .withoutRecord(new LazyMap(() -> Map.of("built", built.incrementAndGet())));
    SourceRecord message =
        new HeartbeatMessages(1, "t").carrying(OffsetFormat.partition(1), offset, Instant.EPOCH);
    SourceRecord copy = message.newRecord("other", null, null, null, null, null, null);

    assertThat(new HashSet<>(List.of(message, copy)).size()).isEqualTo(2);
    assertThat(built).hasValue(0);
    assertThat(copy.sourceOffset().get("built")).isEqualTo(1);
  }
}
