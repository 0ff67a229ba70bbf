package io.github.kintoneconnect.sink.event;

import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What the name of an event's member or header could mean to a CDC tool. Each event repeats the
 * same names, so a plain event costs one lookup for each.
 *
 * @param folded without case, width, outer spaces or a byte-order mark: ksqlDB upper-cases names
 */
record MemberName(String folded, boolean partOfEnvelope, @Nullable MarkerColumn column) {
  private static final int MAX_LENGTH = 128;
  private static final int MAX_REMEMBERED = 10_000;
  private static final MemberName TOO_LONG = new MemberName("", false, null);
  private static final Map<String, MemberName> REMEMBERED = new ConcurrentHashMap<>();

  static MemberName of(String name) {
    MemberName known = REMEMBERED.get(name);
    if (known != null) {
      return known;
    } else if (name.length() > MAX_LENGTH) {
      return TOO_LONG;
    } else if (REMEMBERED.size() > MAX_REMEMBERED) {
      REMEMBERED.clear();
    }
    String folded = NameSuggestions.fold(name.replace("\uFEFF", ""));
    MemberName found =
        new MemberName(
            folded, ChangeEnvelopes.MEMBERS.contains(folded), MarkerColumn.named(folded));
    REMEMBERED.put(name, found);
    return found;
  }
}
