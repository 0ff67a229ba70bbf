package io.github.kintoneconnect.sink.comment;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.sink.config.CommentMarkerMode;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The end of a comment that says which event it came from. A comment has no other place for that,
 * and its text and time cannot tell a replay from a second event with the same text.
 *
 * <p>Stored comments hold these markers, so neither the hash nor its spellings can ever change.
 *
 * @param hash 48 bits, which only need to differ among the comments of one record
 */
record CommentMarker(long hash) {
  /** Zero-width space, non-joiner and joiner, and the word joiner: two bits each. */
  private static final String DIGITS = "\u200B\u200C\u200D\u2060";

  private static final int INVISIBLE_LENGTH = 24;
  private static final Pattern VISIBLE_AT_END = Pattern.compile("\\[kafka:([0-9a-f]{12})]$");

  /** The timestamp tells a topic from an earlier one of the same name. */
  static CommentMarker of(SinkEvent event, String text) {
    String identity =
        event.partition().topic()
            + "\n"
            + event.partition().partition()
            + "\n"
            + event.offset()
            + "\n"
            + event.record().timestamp()
            + "\n"
            + text;
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(identity.getBytes(UTF_8));
      return new CommentMarker(ByteBuffer.wrap(digest).getLong() >>> 16);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256.", e);
    }
  }

  /** The marker that ends a stored comment, in either spelling. Any earlier one is only quoted. */
  static Optional<CommentMarker> atEndOf(String storedText) {
    String text = storedText.stripTrailing();
    String end = text.substring(Math.max(0, text.length() - INVISIBLE_LENGTH));
    Matcher visible = VISIBLE_AT_END.matcher(end);
    if (visible.find()) {
      return Optional.of(new CommentMarker(Long.parseLong(visible.group(1), 16)));
    } else if (end.length() < INVISIBLE_LENGTH
        || end.chars().anyMatch(c -> DIGITS.indexOf(c) < 0)) {
      return Optional.empty();
    }
    return Optional.of(
        new CommentMarker(
            end.chars().mapToLong(DIGITS::indexOf).reduce(0, (high, low) -> high << 2 | low)));
  }

  /** The text with this marker, or nothing if the mode or the text's length allows none. */
  Optional<String> appendTo(String text, CommentMarkerMode mode) {
    String marker =
        switch (mode) {
          case INVISIBLE -> (endsWithLink(text) ? " " : "") + invisible();
          case VISIBLE -> String.format(Locale.ROOT, "\n[kafka:%012x]", hash);
          case NONE -> "";
        };
    return marker.isEmpty() || text.length() + marker.length() > CommentEvent.MAX_LENGTH
        ? Optional.empty()
        : Optional.of(text + marker);
  }

  /** Kintone makes a link of an address, which must not take the marker in. */
  private static boolean endsWithLink(String text) {
    int scheme = text.lastIndexOf("://");
    return scheme >= 0 && text.substring(scheme).chars().noneMatch(Character::isWhitespace);
  }

  private String invisible() {
    StringBuilder digits = new StringBuilder();
    for (int place = INVISIBLE_LENGTH - 1; place >= 0; place--) {
      digits.append(DIGITS.charAt((int) (hash >>> (2 * place)) & 3));
    }
    return digits.toString();
  }
}
