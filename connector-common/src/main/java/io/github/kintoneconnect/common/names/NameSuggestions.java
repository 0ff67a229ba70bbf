package io.github.kintoneconnect.common.names;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Guesses what a name that matches nothing was meant to be. */
public final class NameSuggestions {
  /** Twice the longest field code. Longer text is no typo of anything. */
  private static final int MAX_LENGTH = 256;

  private static final int MAX_LISTED = 20;

  private NameSuggestions() {}

  /** A name with case, width and the spaces around it taken away. */
  public static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC).strip().toLowerCase(Locale.ROOT);
  }

  /**
   * A sentence for a name that is not among these fields' codes: it is a label, a typo, or neither.
   */
  public static String forField(String name, List<FormField> fields) {
    String folded = fold(name);
    List<String> codes = fields.stream().map(FormField::code).toList();
    List<String> labelled =
        fields.stream()
            .filter(field -> fold(field.label()).equals(folded))
            .map(FormField::code)
            .toList();
    if (!labelled.isEmpty() && labelled.stream().noneMatch(code -> fold(code).equals(folded))) {
      return UserText.quote(name)
          + " is a label: use the field code "
          + quoted(labelled, " or ")
          + ".";
    }
    return closest(name, codes)
        .map(code -> "Did you mean " + UserText.quote(code) + "?")
        .orElseGet(
            () ->
                "The field codes are "
                    + quoted(codes, ", ")
                    + (codes.size() > MAX_LISTED ? " and more." : "."));
  }

  /** The candidate within a few typing mistakes of the name, if there is one. */
  public static Optional<String> closest(String name, Collection<String> candidates) {
    if (name.length() > MAX_LENGTH) {
      return Optional.empty();
    }
    String folded = fold(name);
    int allowed = Math.min(Math.max(1, (folded.length() + 1) / 3), 4);
    return candidates.stream()
        .map(candidate -> Map.entry(candidate, distance(folded, fold(candidate))))
        .filter(scored -> scored.getValue() <= allowed && scored.getValue() < folded.length())
        .min(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }

  private static String quoted(List<String> names, String separator) {
    return names.stream()
        .limit(MAX_LISTED)
        .map(UserText::quote)
        .collect(Collectors.joining(separator));
  }

  /** The typing mistakes between two names: Levenshtein's distance, with a swap counting as one. */
  public static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replaced = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replaced, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
