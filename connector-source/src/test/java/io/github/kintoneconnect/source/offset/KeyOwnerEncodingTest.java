package io.github.kintoneconnect.source.offset;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class KeyOwnerEncodingTest {
  @Test
  void theMostKeysThatAreAllowedFitWhenTheyAreNumberedInSequence() throws IOException {

    List<KeyOwner> owners =
        LongStream.rangeClosed(1, KeyOwnerList.MAX_KEYS)
            .mapToObj(id -> new KeyOwner(id, "受注-" + (1_000_000 + id), id + 7))
            .toList();
    String packed = KeyOwnerEncoding.pack(new KeyOwnerList("受注番号", owners));

    assertThat(packed.length() * 3 / 4).isLessThan(OffsetFormat.MAX_ID_BYTES / 4);
    assertThat(KeyOwnerEncoding.unpack("受注番号", packed).owners()).isEqualTo(owners);
  }

  @Test
  void damagedKeysGiveAListOrAClearError() {
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 5_000; i++) {
      byte[] bytes = new byte[random.nextInt(12)];
      for (int at = 0; at < bytes.length; at++) {
        bytes[at] = (byte) (random.nextBoolean() ? 2 * random.nextInt(2) : random.nextInt());
      }
      try {
        assertThat(KeyOwnerEncoding.unpack("k", OffsetCompression.deflate(bytes)).owners())
            .allMatch(owner -> owner.id() > 0);
      } catch (IOException e) {
        assertThat(e).hasMessageMatching("not a list of keys|a (key|number) is cut off");
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 4_999);
  }
}
