package io.github.kintoneconnect.common.names;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Makes a field code legal in Avro and BigQuery. A name depends on its own code alone, so adding a
 * field never renames another. BigQuery ignores case, so a code with a capital is marked just as
 * one with kanji is: its ASCII part, then {@code _x} and ten hex digits of the code's SHA-256.
 *
 * <p>Topics and warehouse tables hold these names, so the rule can never change.
 */
public final class AvroNames {
  private static final Pattern PLAIN = Pattern.compile("[a-z][a-z0-9_]*");
  private static final Pattern MARKED = Pattern.compile(".*_x[0-9a-f]{10}");
  private static final Pattern SEPARATORS = Pattern.compile("[^A-Za-z0-9]+");
  private static final int HASH_BYTES = 5;
  private static final int MAX_STEM = 128;

  private AvroNames() {}

  public static String adjust(String code) {
    if (PLAIN.matcher(code).matches() && !MARKED.matcher(code).matches()) {
      return code;
    }
    String stem =
        SEPARATORS
            .splitAsStream(Normalizer.normalize(code, Normalizer.Form.NFKC))
            .filter(word -> !word.isEmpty())
            .collect(Collectors.joining("_"));
    if (stem.isEmpty() || Character.isDigit(stem.charAt(0))) {
      stem = "f" + stem;
    }
    return stem.substring(0, Math.min(stem.length(), MAX_STEM)) + "_x" + hash(code);
  }

  private static String hash(String code) {
    try {
      return HexFormat.of()
          .formatHex(
              MessageDigest.getInstance("SHA-256").digest(code.getBytes(UTF_8)), 0, HASH_BYTES);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256.", e);
    }
  }
}
