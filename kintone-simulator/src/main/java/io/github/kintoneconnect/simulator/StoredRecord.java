package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One revision of a record. Its cells are packed into one array, so that a million fit a small
 * heap.
 */
final class StoredRecord {
  final long id;
  final long revision;

  /** Epoch seconds. The API shows only the minute. */
  final long createdAt;

  final long updatedAt;

  private final byte[] packed;

  StoredRecord(long id, long revision, long createdAt, long updatedAt, List<Object> cells) {
    this.id = id;
    this.revision = revision;
    this.createdAt = createdAt;
    this.updatedAt = updatedAt;
    var out = new Packer();
    out.value(cells);
    this.packed = Arrays.copyOf(out.bytes, out.size);
  }

  /** This record with other values, and the same revision and times. */
  StoredRecord withCells(List<Object> cells) {
    return new StoredRecord(id, revision, createdAt, updatedAt, cells);
  }

  /** A copy of the cells that the caller may change. */
  List<Object> cells() {
    ByteBuffer in = ByteBuffer.wrap(packed);
    return items(in, header(in) >> 1);
  }

  Object cell(int slot) {
    ByteBuffer in = ByteBuffer.wrap(packed);
    if (slot >= header(in) >> 1) {
      return "";
    }
    int toSkip = slot;
    while (toSkip-- > 0) {
      int header = header(in);
      if (isList(header)) {
        toSkip += header >> 1;
      } else {
        in.position(in.position() + (header >> 1));
      }
    }
    return value(in);
  }

  private static Object value(ByteBuffer in) {
    int header = header(in);
    int length = header >> 1;
    if (isList(header)) {
      return items(in, length);
    }
    String text =
        length == 0 ? "" : new String(in.array(), in.arrayOffset() + in.position(), length, UTF_8);
    in.position(in.position() + length);
    return text;
  }

  private static List<Object> items(ByteBuffer in, int count) {
    List<Object> items = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      items.add(value(in));
    }
    return items;
  }

  /** Each value starts with a varint: twice its count of bytes or items, plus one for a list. */
  private static int header(ByteBuffer in) {
    int header = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = in.get();
      header |= (next & 0x7f) << shift;
      if (next >= 0) {
        return header;
      }
    }
  }

  private static boolean isList(int header) {
    return (header & 1) == 1;
  }

  private static final class Packer {
    private byte[] bytes = new byte[256];
    private int size;

    void value(Object value) {
      if (value instanceof List<?> items) {
        header(items.size() * 2 + 1, 0);
        items.forEach(this::value);
      } else {
        byte[] text = value.toString().getBytes(UTF_8);
        header(text.length * 2, text.length);
        System.arraycopy(text, 0, bytes, size, text.length);
        size += text.length;
      }
    }

    private void header(int header, int bytesToFollow) {
      if (size + 5 + bytesToFollow > bytes.length) {
        bytes = Arrays.copyOf(bytes, 2 * (size + 5 + bytesToFollow));
      }
      int rest = header;
      for (; rest > 0x7f; rest >>>= 7) {
        bytes[size++] = (byte) (rest | 0x80);
      }
      bytes[size++] = (byte) rest;
    }
  }
}
