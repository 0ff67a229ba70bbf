package io.github.kintoneconnect.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.common.sync.SyncOrigin;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.offset.StoredOffset;
import io.github.kintoneconnect.source.plan.StartingPoint;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.apache.kafka.connect.errors.ConnectException;
import org.junit.jupiter.api.Test;

/** What the connectors store and read back, after something or someone has changed it. */
class StoredStateFuzzTest {
  private static final List<String> PACKED = List.of("seen", "ids", "missing_ids", "keys");

  private final List<String> offsets = new ArrayList<>();

  StoredStateFuzzTest() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("../testing/compatibility/0.1.0/offsets"))) {
      for (Path file : files.sorted().toList()) {
        offsets.add(Tenant.JSON.readTree(file.toFile()).path("offset").toString());
      }
    }
  }

  @Test
  void anOffsetIsRefusedOrReadsBackTheSame() {
    Fuzz.check(
        4_000, mutator -> mutator.json(offsets), ConnectException.class, StoredStateFuzzTest::read);
  }

  @Test
  void soIsOneWithDamageUnderItsChecksums() {
    Fuzz.check(6_000, this::repacked, ConnectException.class, StoredStateFuzzTest::read);
  }

  @Test
  void aSyncStampIsNoneOrReadsBackTheSame() {
    List<String> samples = List.of(new SyncNote(41, 7, 3, true).text("K"));
    Fuzz.check(
        5_000,
        mutator -> mutator.text(samples),
        text -> {
          SyncNote stamp = SyncNote.read(text, "K");
          assertThat(SyncNote.read(stamp.text("K"), "K")).isEqualTo(stamp);
        });
  }

  @Test
  void aSyncHeaderIsNoneOrReadsBackTheSame() {
    List<String> samples = List.of(new SyncOrigin(12, 5, new SyncNote(41, 7, 3, true)).header());
    Fuzz.check(
        5_000,
        mutator -> mutator.text(samples),
        text ->
            SyncOrigin.read(text)
                .ifPresent(
                    origin -> assertThat(SyncOrigin.read(origin.header())).contains(origin)));
  }

  private String repacked(Mutator mutator) throws IOException {
    ObjectNode offset = (ObjectNode) Tenant.JSON.readTree(mutator.oneOf(offsets));
    String part = mutator.oneOf(PACKED);
    byte[] packed = Base64.getDecoder().decode(offset.path(part).asText());
    if (packed.length > 0) {
      ByteArrayOutputStream damaged = new ByteArrayOutputStream();
      try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(packed));
          OutputStream out = new DeflaterOutputStream(damaged)) {
        out.write(mutator.bytes(in.readAllBytes()));
      }
      offset.put(part, Base64.getEncoder().encodeToString(damaged.toByteArray()));
    }
    return offset.toString();
  }

  private static void read(String json) {
    Map<String, Object> offset;
    try {
      offset = Tenant.JSON.readValue(json, new TypeReference<>() {});
    } catch (JsonProcessingException neverReachesTheConnector) {
      return;
    }
    StoredOffset read = OffsetFormat.read(1, offset);
    if (read.startingPoint() instanceof StartingPoint.Stored stored) {
      StoredOffset again =
          OffsetFormat.read(
              1, OffsetFormat.write(stored.position(), read.keys(), read.usage().orElseThrow()));
      assertThat(again.startingPoint()).isEqualTo(stored);
      assertThat(again.keys().owners()).isEqualTo(read.keys().owners());
    }
  }
}
