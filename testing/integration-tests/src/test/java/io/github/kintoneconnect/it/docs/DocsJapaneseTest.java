package io.github.kintoneconnect.it.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.ProjectCheckout;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each Japanese page has the examples, settings, messages and links of its English page. */
class DocsJapaneseTest {
  private static final List<String> ENGLISH_PAGES =
      List.of(
          "README.md",
          "docs/getting-started.md",
          "docs/source.md",
          "docs/sink.md",
          "docs/source-troubleshooting.md",
          "docs/sink-troubleshooting.md");

  static List<String> englishPages() {
    return ENGLISH_PAGES;
  }

  @Test
  void everyJapanesePageIsCompared() {
    Path root = ProjectCheckout.root();

    assertThat(SourceTree.files(root.resolve("docs/ja"), ".md"))
        .isNotEmpty()
        .isSubsetOf(ENGLISH_PAGES.stream().map(page -> root.resolve(japanese(page))).toList());
  }

  @ParameterizedTest
  @MethodSource("englishPages")
  void theCodeBlocksAreTheSameApartFromComments(String english) {
    assertThat(codeBlocks(japanese(english))).isEqualTo(codeBlocks(english));
  }

  @ParameterizedTest
  @MethodSource("englishPages")
  void theSameSettingsAndCommandsAreNamed(String english) {
    assertThat(MarkdownPage.inRepository(japanese(english)).inlineCode())
        .isNotEmpty()
        .hasSameElementsAs(MarkdownPage.inRepository(english).inlineCode());
  }

  @ParameterizedTest
  @MethodSource("englishPages")
  void theSectionsAndTheMessagesThatTheyQuoteAreTheSame(String english) {
    assertThat(headings(japanese(english))).isEqualTo(headings(english));
  }

  @ParameterizedTest
  @MethodSource("englishPages")
  void theLinksLeadToTheSamePagesInEitherLanguage(String english) {
    assertThat(linkTargets(japanese(english))).hasSameElementsAs(linkTargets(english));
  }

  private static String japanese(String english) {
    return english.equals("README.md") ? "README.ja.md" : english.replace("docs/", "docs/ja/");
  }

  private static List<String> codeBlocks(String page) {
    return MarkdownPage.inRepository(page).codeBlocks().stream()
        .map(block -> block.replaceAll(" +# .*", ""))
        .toList();
  }

  /** A quoted message is not translated. Any other heading is, so only its place is compared. */
  private static List<String> headings(String page) {
    return MarkdownPage.inRepository(page).headings().stream()
        .map(heading -> heading.startsWith("\"") ? heading : "(translated)")
        .toList();
  }

  /** A translated page counts as its English one, and without the anchor, which differs. */
  private static List<String> linkTargets(String page) {
    return MarkdownPage.inRepository(page).links().stream()
        .filter(link -> !link.startsWith("#"))
        .map(
            link -> link.contains(":") ? link : Path.of(page).resolveSibling(link).normalize() + "")
        .map(
            target ->
                ENGLISH_PAGES.stream()
                    .filter(
                        english ->
                            Stream.of(english, japanese(english)).anyMatch(target::startsWith))
                    .findFirst()
                    .orElse(target))
        .toList();
  }
}
