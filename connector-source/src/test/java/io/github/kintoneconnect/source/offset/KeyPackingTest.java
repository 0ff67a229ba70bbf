package io.github.kintoneconnect.source.offset;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.source.keys.Holder;
import io.github.kintoneconnect.source.keys.KeyBook;
import io.github.kintoneconnect.source.keys.KeyList;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class KeyPackingTest {
  @Test
  void theMostKeysThatAreAllowedFitWhenTheyAreNumberedInSequence() throws IOException {
    KeyBook book = new KeyBook(new KeyList("受注番号", List.of()));
    List<Holder> holders =
        LongStream.rangeClosed(1, KeyList.MAX_KEYS)
            .mapToObj(id -> new Holder(id, "受注-" + (1_000_000 + id), id + 7))
            .toList();
    holders.forEach(holder -> book.make(book.read(holder.id(), holder)));

    assertThat(KeyPacking.byteSize(book.list())).isLessThan(Offsets.MAX_ID_BYTES / 4);
    assertThat(KeyPacking.unpack("受注番号", KeyPacking.pack(book.list())).holders())
        .isEqualTo(holders);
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
        assertThat(KeyPacking.unpack("k", Packing.deflate(bytes)).holders())
            .allMatch(holder -> holder.id() > 0);
      } catch (IOException e) {
        assertThat(e).hasMessageMatching("not a list of keys|a (key|number) is cut off");
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 4_999);
  }
}
