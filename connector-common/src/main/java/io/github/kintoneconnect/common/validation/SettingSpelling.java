package io.github.kintoneconnect.common.validation;

import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Compares the names of settings as people mistype them. */
final class SettingSpelling {
  private static final String OUR_PREFIX = "kintone";
  private static final Pattern SEPARATORS = Pattern.compile("[^\\p{L}\\p{N}]+");
  private static final Pattern CAMEL_HUMP = Pattern.compile("(?<=\\p{Ll})(?=\\p{Lu})");

  private SettingSpelling() {}

  /** The candidate that differs only in case, width, separators or the prefix {@code kintone}. */
  static Optional<String> same(String name, Collection<String> candidates) {
    String letters = letters(name);
    return candidates.stream().filter(candidate -> letters(candidate).equals(letters)).findFirst();
  }

  /** As {@link #same}, with at most one typing mistake. */
  static Optional<String> almostSame(String name, Collection<String> candidates) {
    return similar(name, candidates)
        .filter(near -> NameSuggestions.distance(letters(name), letters(near)) <= 1);
  }

  /** As {@link #same}, with a few typing mistakes. */
  static Optional<String> similar(String name, Collection<String> candidates) {
    Map<String, String> byLetters = new LinkedHashMap<>();
    for (String candidate : candidates) {
      byLetters.putIfAbsent(letters(candidate), candidate);
    }
    // The prefix may itself hold the mistake, as in "kintnoe.query".
    String[] parts = SEPARATORS.split(name, 2);
    boolean prefixed =
        parts.length == 2 && NameSuggestions.closest(parts[0], List.of(OUR_PREFIX)).isPresent();
    return NameSuggestions.closest(letters(prefixed ? parts[1] : name), byLetters.keySet())
        .map(byLetters::get);
  }

  /**
   * The candidate that has all the words of the name, or whose words the name has, and at least
   * half as many: {@code poll.interval} and {@code source.poll.interval.ms} for {@code
   * poll.interval.ms}.
   */
  static Optional<String> sameWords(String name, Collection<String> candidates) {
    Set<String> words = words(name);
    return candidates.stream()
        .map(candidate -> Map.entry(candidate, overlap(words, words(candidate))))
        .filter(scored -> scored.getValue() >= 0.5)
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }

  private static double overlap(Set<String> some, Set<String> others) {
    if (some.size() > others.size()) {
      return overlap(others, some);
    }
    return !some.isEmpty() && others.containsAll(some) ? (double) some.size() / others.size() : 0;
  }

  private static Set<String> words(String name) {
    return SEPARATORS
        .splitAsStream(NameSuggestions.fold(CAMEL_HUMP.matcher(name).replaceAll(".")))
        .filter(word -> !word.isEmpty() && !word.equals(OUR_PREFIX))
        .collect(Collectors.toSet());
  }

  private static String letters(String name) {
    String letters = SEPARATORS.matcher(NameSuggestions.fold(name)).replaceAll("");
    return letters.startsWith(OUR_PREFIX) ? letters.substring(OUR_PREFIX.length()) : letters;
  }
}
