package io.github.kintoneconnect.common.sync;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collection;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * The fields whose values a sync's write could not copy, because permissions hid them. A sync note
 * is short, so it holds a checksum of three characters for each field code.
 *
 * @param text the checksums, one after the other, or {@code *} if there was no room for them
 */
public record UnsyncedFields(String text) {
  public static final UnsyncedFields NONE = new UnsyncedFields("");

  private static final UnsyncedFields TOO_MANY = new UnsyncedFields("*");
  private static final int WIDTH = 3;
  private static final int RADIX = 36;
  private static final int CHECKSUMS = RADIX * RADIX * RADIX;
  private static final Pattern WELL_FORMED = Pattern.compile("[0-9a-z]*");

  /** These fields, in at most so many characters. */
  public static UnsyncedFields of(Collection<String> codes, int maxLength) {
    String text =
        codes.stream()
            .map(UnsyncedFields::checksum)
            .distinct()
            .sorted()
            .collect(Collectors.joining());
    return text.length() > maxLength ? TOO_MANY : new UnsyncedFields(text);
  }

  static UnsyncedFields read(String text) {
    return text.length() % WIDTH == 0 && WELL_FORMED.matcher(text).matches()
        ? new UnsyncedFields(text)
        : TOO_MANY;
  }

  public boolean isEmpty() {
    return text.isEmpty();
  }

  public boolean contains(String code) {
    return !isEmpty() && checksums().anyMatch(checksum(code)::equals);
  }

  /** Whether each of the fields is known to be one of these. The other app may have other codes. */
  public boolean areAllAmong(Collection<String> codes) {
    return !equals(TOO_MANY)
        && checksums()
            .allMatch(
                codes.stream().map(UnsyncedFields::checksum).collect(Collectors.toSet())::contains);
  }

  private Stream<String> checksums() {
    return IntStream.range(0, text.length() / WIDTH)
        .mapToObj(i -> text.substring(i * WIDTH, (i + 1) * WIDTH));
  }

  private static String checksum(String code) {
    CRC32 crc = new CRC32();
    crc.update(code.getBytes(UTF_8));
    return Long.toString(CHECKSUMS + crc.getValue() % CHECKSUMS, RADIX).substring(1);
  }
}
