package io.github.kintoneconnect.source.offset;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;

/** Signed numbers in as few bytes as they need: zigzag, then seven bits a byte, lowest first. */
final class Varints {
  private Varints() {}

  static void write(long value, ByteArrayOutputStream out) {
    long rest = (value << 1) ^ (value >> 63);
    while ((rest & ~0x7fL) != 0) {
      out.write((int) (rest & 0x7f) | 0x80);
      rest >>>= 7;
    }
    out.write((int) rest);
  }

  static long read(InputStream in) throws IOException {
    long bits = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = in.read();
      if (next < 0) {
        break;
      }
      bits |= (next & 0x7fL) << shift;
      if (next < 0x80) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
    throw new IOException("a number is cut off");
  }
}
