package io.github.kintoneconnect.source.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A record and the key under which the topic holds it.
 *
 * @param partner its counterpart's id in a two-way sync, or 0
 */
public record KeyOwner(long id, String key, long partner) {
  /** Comes between the key and the partner. UTF-8 never has this byte. */
  private static final byte SEPARATOR = (byte) 0xff;

  /** Null if the state has no key of that record. */
  public static @Nullable KeyOwner stored(SourceState state, long id) {
    byte[] bytes = state.get(StateSection.KEYS, id);
    if (bytes == null) {
      return null;
    }
    int length = keyLength(bytes);
    long partner = 0;
    for (int at = length + 1; at < bytes.length; at++) {
      partner = partner * 10 + bytes[at] - '0';
    }
    return new KeyOwner(id, new String(bytes, 0, length, UTF_8), partner);
  }

  static int keyLength(byte[] stored) {
    int length = 0;
    while (length < stored.length && stored[length] != SEPARATOR) {
      length++;
    }
    return length;
  }

  byte[] toBytes() {
    byte[] text = key.getBytes(UTF_8);
    if (partner == 0) {
      return text;
    }
    byte[] digits = Long.toString(partner).getBytes(UTF_8);
    return ByteBuffer.allocate(text.length + 1 + digits.length)
        .put(text)
        .put(SEPARATOR)
        .put(digits)
        .array();
  }
}
