package io.github.kintoneconnect.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The path that Kintone is given, {@code /kintone/SECRET}. It keeps only a digest of the secret.
 */
final class WebhookPath {
  private static final String PREFIX = "/kintone/";
  private static final int MIN_LENGTH = 16;
  private static final int MAX_LENGTH = 256;
  private static final Pattern SAFE_IN_URL = Pattern.compile("[A-Za-z0-9._~!$&'()*+,;=:@-]*");

  private final byte[] digest;

  WebhookPath(String secret) {
    String fix = " Make one with: openssl rand -hex 24";
    if (secret.length() < MIN_LENGTH || secret.length() > MAX_LENGTH) {
      throw new IllegalArgumentException(
          "The secret must have " + MIN_LENGTH + " to " + MAX_LENGTH + " characters." + fix);
    }
    if (!SAFE_IN_URL.matcher(secret).matches()) {
      throw new IllegalArgumentException(
          "The secret has a character that cannot stand in a URL's path, such as a space, /, ?, # or %."
              + fix);
    }
    digest = digest(secret);
  }

  /** Why a request's target is refused, if it is. A query is ignored. */
  Optional<CallOutcome> refusalOf(String target) {
    String path = target.split("\\?", 2)[0];
    if (!path.startsWith(PREFIX)) {
      return Optional.of(CallOutcome.WRONG_PATH);
    }
    // Digests have one length, so the time taken tells neither the secret's length nor a prefix.
    return MessageDigest.isEqual(digest, digest(decode(path.substring(PREFIX.length()))))
        ? Optional.empty()
        : Optional.of(CallOutcome.WRONG_SECRET);
  }

  private static String decode(String segment) {
    try {
      return URLDecoder.decode(segment.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException malformed) {
      return segment;
    }
  }

  private static byte[] digest(String text) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }
}
