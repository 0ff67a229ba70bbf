package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds the option of a choice field that a label means. */
final class OptionMatcher {
  private static final int MAX_LISTED = 30;

  /**
   * Shift_JIS, EUC-JP and Windows' CP932 decode the same bytes as different characters. Each of
   * these counts as the one below it. NFKC joins the other pairs, such as ¢ and ￠.
   */
  private static final String CODE_PAGE_VARIANTS = "〜∼‾￣∥−‐‑–—―¥￥";

  private static final String CODE_PAGE_STANDARDS = "~~~~‖------\\\\";

  private static final Pattern LIST_SEPARATOR = Pattern.compile("[,;|/\t、，；／・]");

  private OptionMatcher() {}

  /** The option, as the form spells it. */
  static String match(JsonNode item, List<String> options) {
    String label = TextValues.plain(item);
    List<String> fitting = fitting(label, options);
    if (fitting.size() == 1) {
      return fitting.get(0);
    } else if (fitting.size() > 1) {
      throw BadEventException.of(
          item,
          "is not an option as it is written, and could be "
              + quoted(fitting, " or ")
              + ". Send one of them exactly.");
    }
    throw BadEventException.of(
        item,
        "is not an option. The options are "
            + quoted(options, ", ")
            + (options.size() > MAX_LISTED ? " and more. " : ". ")
            + (looksLikeList(label, options)
                ? "It could be one label or a list of several. Send a list as a JSON array, or with one label on each line."
                : "Send one of them, or add it to the field."));
  }

  /** The options that fit best: exactly, else in another case or width, else another code page. */
  static List<String> fitting(String label, List<String> options) {
    if (options.contains(label)) {
      return List.of(label);
    }
    List<String> alike = equalAfter(NameSuggestions::fold, label, options);
    return alike.isEmpty() ? equalAfter(OptionMatcher::foldCodePages, label, options) : alike;
  }

  private static List<String> equalAfter(
      UnaryOperator<String> fold, String label, List<String> options) {
    String folded = fold.apply(label);
    return options.stream().filter(option -> fold.apply(option).equals(folded)).toList();
  }

  private static String foldCodePages(String label) {
    String folded = label;
    for (int i = 0; i < CODE_PAGE_VARIANTS.length(); i++) {
      folded = folded.replace(CODE_PAGE_VARIANTS.charAt(i), CODE_PAGE_STANDARDS.charAt(i));
    }
    return NameSuggestions.fold(folded);
  }

  private static boolean looksLikeList(String label, List<String> options) {
    String[] parts = LIST_SEPARATOR.split(label, 2);
    return parts.length == 2 && !fitting(parts[0], options).isEmpty();
  }

  private static String quoted(List<String> options, String separator) {
    return options.stream()
        .limit(MAX_LISTED)
        .map(UserText::quote)
        .collect(Collectors.joining(separator));
  }
}
