package io.github.kintoneconnect.source.offset;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdRange;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.EmittedRevisions;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.NewRecordWatermark;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import io.github.kintoneconnect.source.scan.RecordVersion;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.zip.DeflaterOutputStream;
import org.apache.kafka.connect.errors.ConnectException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OffsetFormatTest {
  private static final Instant NOON = Instant.parse("2026-04-01T12:00:00Z");
  private static final RequestBudget.Usage USAGE =
      new RequestBudget.Usage(LocalDate.of(2026, 4, 1), 42);
  private static final ReadPosition POSITION =
      new ReadPosition(
          NOON,
          new NewRecordWatermark(
              7, List.of(new NewRecordWatermark.Sighting(9, NOON.plusMillis(1500)))),
          new RecordScan(false, NOON.plusSeconds(61), 5, null),
          new EmittedRevisions(
              List.of(
                  new RecordVersion(3, 12, NOON.plusSeconds(60)), new RecordVersion(9, 1, NOON))),
          new EmittedIds(ids(LongStream.of(1, 2, 3, 9, 70_000)), ids(LongStream.of(4)), true),
          "abc",
          NOON);

  private static IdSet ids(LongStream ids) {
    return IdSet.of(ids.boxed().toList());
  }

  private static Map<String, Object> with(String key, Object value) {
    Map<String, Object> offset =
        new HashMap<>(OffsetFormat.write(POSITION, KeyOwnerList.NONE, USAGE));
    offset.put(key, value);
    return offset;
  }

  private static String packed(byte[] bytes) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream stream = new DeflaterOutputStream(out)) {
      stream.write(bytes);
    }
    return Base64.getEncoder().encodeToString(out.toByteArray());
  }

  @Test
  void anOffsetIsFlatAndReadsBackTheSame() {
    Map<String, Object> offset = OffsetFormat.write(POSITION, KeyOwnerList.NONE, USAGE);
    assertThat(offset.values())
        .allMatch(
            value ->
                value instanceof String || value instanceof Number || value instanceof Boolean);
    assertThat(OffsetFormat.read(1, offset))
        .isEqualTo(
            new StoredOffset(
                new StartingPoint.Stored(POSITION), Optional.of(USAGE), KeyOwnerList.NONE));
  }

  @Test
  void anOffsetIsWorkedOutOnlyWhenItIsReadAndOnlyOnce() {
    AtomicInteger worked = new AtomicInteger();
    ChangeBatch batch =
        new ChangeBatch(
            MessageOperation.CHANGE,
            List.of(1L, 2L),
            List.of(),
            messages -> {
              worked.incrementAndGet();
              return POSITION;
            },
            POSITION);
    Map<String, Object> offset =
        new SegmentedOffsets(1, null, new PartlyStoredOffsets(), false)
            .at(() -> batch.after(1), USAGE);
    assertThat(worked).hasValue(0);
    assertThat(offset).containsEntry("after_id", 5L).containsEntry("version", 1);
    assertThat(worked).hasValue(1);
  }

  @Test
  void theStatedSizesFitAndTheLargestOffsetIsWithinAMegabyte() throws IOException {
    Random random = new Random(1);
    assertThat(ids(LongStream.range(0, 250_000).map(index -> 1 + index * 400)).byteSize())
        .as("250,000 ids among 100,000,000")
        .isLessThan(OffsetFormat.MAX_ID_BYTES);
    IdSet worst = ids(LongStream.rangeClosed(1, 4_100_000).filter(id -> random.nextBoolean()));
    assertThat(worst.byteSize())
        .as("any ids up to 4,100,000")
        .isBetween(OffsetFormat.MAX_ID_BYTES - 10_000, OffsetFormat.MAX_ID_BYTES);
    EmittedRevisions revisions =
        new EmittedRevisions(
            LongStream.range(0, EmittedRevisions.CAPACITY)
                .mapToObj(
                    index ->
                        new RecordVersion(
                            1 + index * 100_000 + random.nextInt(100_000),
                            random.nextInt(1_000_000),
                            NOON.plusSeconds(60L * random.nextInt(500_000))))
                .toList());
    ReadPosition largest =
        new ReadPosition(
            NOON,
            POSITION.watermark(),
            POSITION.scan(),
            revisions,
            new EmittedIds(worst, IdSet.EMPTY, true),
            "abc",
            NOON);
    assertThat(
            new ObjectMapper()
                .writeValueAsBytes(OffsetFormat.write(largest, KeyOwnerList.NONE, USAGE))
                .length)
        .isLessThan(1_000_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      version      | 3                      | install that one again
      version      |                      | "version" is missing
      sinse        | 2026-04-01T00:00Z    | "sinse" is not a key
      since        | 2026-04-01 09:00     | a time with a zone
      since        | +999999999-01-01T00:00Z | between the years
      known_id     | -1                   | not a whole number
      after_id     | 99999999999999999999 | not a whole number
      sweep        |                      | "sweep" is missing
      sightings    | 9                    | not a whole number
      ids          | !                    | "ids" is damaged
      seen         | AAAA                 | "seen" is damaged
      key_field    | ''                   | "key_field" is empty
      ids_complete | maybe                | not true or false
      """)
  void aDamagedOffsetIsRefusedAndNeverReset(String key, String value, String cause) {
    assertThatThrownBy(() -> OffsetFormat.read(12, with(key, value)))
        .isInstanceOf(ConnectException.class)
        .hasMessageContainingAll("app 12", cause, "Nothing was reset");
  }

  @Test
  void aValueThatUnpacksToTooMuchIsRefused() {
    assertThatThrownBy(() -> OffsetFormat.read(1, with("ids", packed(new byte[20 << 20]))))
        .hasMessageContaining("larger than any offset");
  }

  @Test
  void anyBytesGiveAClearErrorOrAPositionThatWorks() throws IOException {
    byte[] sound =
        ids(LongStream.concat(
                LongStream.range(1, 500), LongStream.of(600, 70_000, 70_005, 200_000)))
            .toBytes();
    int accepted = 0;
    for (int seed = 0; seed < 5000; seed++) {
      Random random = new Random(seed * 7919L);
      byte[] bytes =
          Arrays.copyOf(sound, random.nextInt(4) == 0 ? random.nextInt(60) : sound.length);
      for (int flips = random.nextInt(4); flips > 0 && bytes.length > 0; flips--) {
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
      }
      StoredOffset read;
      try {
        read = OffsetFormat.read(1, with(seed % 4 == 0 ? "seen" : "ids", packed(bytes)));
      } catch (ConnectException e) {
        assertThat(e.getMessage()).as("seed %d", seed).contains("is damaged");
        continue;
      }
      ReadPosition position = ((StartingPoint.Stored) read.startingPoint()).position();
      IdSet live = position.emittedIds().live();
      assertThat(live.count(IdRange.above(0))).as("seed %d", seed).isEqualTo(live.size());
      assertThat(live.lowest(200_000)).as("seed %d", seed).hasSize((int) live.size()).isSorted();
      assertThat(OffsetFormat.read(1, OffsetFormat.write(position, KeyOwnerList.NONE, USAGE)))
          .as("seed %d", seed)
          .isEqualTo(read);
      accepted++;
    }
    assertThat(accepted).isBetween(100, 4900);
  }
}
