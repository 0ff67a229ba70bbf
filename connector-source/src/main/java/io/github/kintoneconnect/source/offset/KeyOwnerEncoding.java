package io.github.kintoneconnect.source.offset;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The business keys in an offset of format 1. After their number, each has the step from the last
 * id, the step from the last partner, how many bytes it shares with the last key, and its remaining
 * bytes.
 */
final class KeyOwnerEncoding {
  private KeyOwnerEncoding() {}

  static String pack(KeyOwnerList keys) {
    List<KeyOwner> owners = keys.owners();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Varints.write(owners.size(), out);
    KeyOwner last = new KeyOwner(0, "", 0);
    byte[] lastKey = {};
    for (KeyOwner owner : owners) {
      byte[] key = owner.key().getBytes(UTF_8);
      int shared = Math.max(0, Arrays.mismatch(lastKey, key));
      Varints.write(owner.id() - last.id(), out);
      Varints.write(owner.partner() - last.partner(), out);
      Varints.write(shared, out);
      Varints.write(key.length - shared, out);
      out.write(key, shared, key.length - shared);
      last = owner;
      lastKey = key;
    }
    return OffsetCompression.deflate(out.toByteArray());
  }

  static KeyOwnerList unpack(String field, String packed) throws IOException {
    try (InputStream in = new BufferedInputStream(OffsetCompression.inflating(packed))) {
      List<KeyOwner> owners = new ArrayList<>();
      KeyOwner last = new KeyOwner(0, "", 0);
      byte[] key = {};
      for (long left = between(0, KeyOwnerList.MAX_KEYS, in); left > 0; left--) {
        long id = last.id() + between(1, IdSet.MAX_ID - last.id(), in);
        long partner = last.partner() + Varints.read(in);
        int shared = (int) between(0, key.length, in);
        int rest = (int) between(0, KeyOwnerList.MAX_KEY_BYTES - shared, in);
        key = Arrays.copyOf(key, shared + rest);
        if (in.readNBytes(key, shared, rest) < rest) {
          throw new IOException("a key is cut off");
        }
        last = new KeyOwner(id, new String(key, UTF_8), partner);
        owners.add(last);
      }
      if (in.read() >= 0) {
        throw new IOException("not a list of keys");
      }
      return new KeyOwnerList(field, owners);
    }
  }

  private static long between(long least, long most, InputStream in) throws IOException {
    long number = Varints.read(in);
    if (number < least || number > most) {
      throw new IOException("not a list of keys");
    }
    return number;
  }
}
