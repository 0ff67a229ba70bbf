package io.github.kintoneconnect.source.offset;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateChange;
import io.github.kintoneconnect.source.state.StateSection;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.connect.errors.ConnectException;
import org.junit.jupiter.api.Test;

class StateChangeLogTest {
  @Test
  void damagedChangesGiveAClearErrorOrChangesThatLoad() throws IOException {
    StateChangeLog log = new StateChangeLog();
    log.append(new StateChange(StateSection.KEYS, StateChange.ALL, null));
    log.append(new StateChange(StateSection.KEYS, 7, "受注-001".getBytes(UTF_8)));
    log.append(new StateChange(StateSection.KEYS, 9, "受注-002".getBytes(UTF_8)));
    log.append(new StateChange(StateSection.ROW_COUNTS, 300, null));
    byte[] sound = OffsetCompression.inflate(StateChangeLog.pack(log.toByteArray()), 1_000);
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 5_000; i++) {
      byte[] bytes = Arrays.copyOf(sound, sound.length - random.nextInt(2) * random.nextInt(9));
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      try {
        SourceState state = new SourceState(change -> {});
        StateChangeLog.storedIn(1, Map.of("state", OffsetCompression.deflate(bytes)))
            .forEach(state::load);
        assertThat(state.ids(StateSection.KEYS).boxed().toList())
            .hasSize(state.size(StateSection.KEYS));
      } catch (ConnectException e) {
        assertThat(e).hasMessageContainingAll("\"state\" is damaged", "Nothing was reset");
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 4_999);
  }
}
