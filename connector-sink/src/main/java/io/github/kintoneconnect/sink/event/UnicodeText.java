package io.github.kintoneconnect.sink.event;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;

/** Decodes UTF-8, UTF-16 and UTF-32 strictly, so that no other encoding is ever read garbled. */
public final class UnicodeText {
  private static final Charset UTF_32BE = Charset.forName("UTF-32BE");
  private static final Charset UTF_32LE = Charset.forName("UTF-32LE");

  /** Bytes that are not text in the encoding that their start shows. */
  public static final class NotUnicodeException extends Exception {
    private NotUnicodeException(Charset charset, long line) {
      super("is not " + charset.name() + " at line " + line, null, false, false);
    }
  }

  private UnicodeText() {}

  /** The text without its byte-order mark. */
  public static String decode(byte[] bytes) throws NotUnicodeException {
    Charset charset = charsetOf(bytes);
    String text = new String(bytes, charset);
    // That constructor is the fast one, and puts U+FFFD in place of bad bytes.
    if (text.indexOf('\uFFFD') >= 0) {
      CharsetDecoder strict = charset.newDecoder();
      CharBuffer good = CharBuffer.allocate(bytes.length);
      if (strict.decode(ByteBuffer.wrap(bytes), good, true).isError()) {
        throw new NotUnicodeException(charset, (good.flip() + ".").lines().count());
      }
    }
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** The first few bytes, each as the character of the same number. */
  static String start(byte[] bytes) {
    return new String(bytes, 0, Math.min(bytes.length, 8), ISO_8859_1);
  }

  /** A wide encoding shows in its byte-order mark, or in the zeros of a first ASCII character. */
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 2) {
      return UTF_8;
    }
    boolean littleEndian = bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE);
    if (bytes.length >= 4 && bytes[0] == 0 && bytes[1] == 0) {
      return UTF_32BE;
    } else if (littleEndian) {
      return bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0 ? UTF_32LE : UTF_16LE;
    }
    return bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF) ? UTF_16BE : UTF_8;
  }
}
