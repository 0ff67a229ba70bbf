package io.github.kintoneconnect.it.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.ProjectCheckout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the manual quotes from the code is still so. */
class DocsWordsTest {
  private static final Pattern CLASS_NAME =
      Pattern.compile("\\b((?:[A-Z][a-z0-9]+){2,}(?:IT)?)\\b");
  private static final Pattern QUOTED = Pattern.compile("\"([^\"]+)\"");

  /** Words that the worker logs, which the connectors' code need not hold. */
  private static final List<String> KAFKAS_WORDS = List.of("RecordTooLargeException");

  private final List<Path> javaFiles = SourceTree.files(ProjectCheckout.root(), ".java");

  @Test
  void everyClassThatTheArchitecturePageCitesExists() {
    MarkdownPage page = MarkdownPage.inRepository("docs/architecture.md");
    List<String> classes =
        javaFiles.stream().map(file -> file.getFileName().toString().replace(".java", "")).toList();

    assertThat(
            Stream.concat(page.inlineCode().stream(), page.codeBlocks().stream())
                .flatMap(code -> firstGroups(CLASS_NAME, code)))
        .isNotEmpty()
        .filteredOn(name -> !classes.contains(name))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"source", "sink"})
  void everyQuotedHeadingOfATroubleshootingPageHasTheWordsOfAMessage(String connector)
      throws IOException {
    String code = codeOf("kintone-client", "connector-common", "connector-" + connector);

    // N and … stand for what a message fills in.
    assertThat(
            MarkdownPage.inRepository("docs/" + connector + "-troubleshooting.md")
                .headings()
                .stream()
                .flatMap(heading -> firstGroups(QUOTED, heading))
                .flatMap(quote -> Stream.of(quote.split("\\bN\\b|…")))
                .map(String::strip))
        .isNotEmpty()
        .filteredOn(words -> !code.contains(words) && !KAFKAS_WORDS.contains(words))
        .isEmpty();
  }

  /** The main sources of these modules, with string literals that are added together joined. */
  private String codeOf(String... modules) throws IOException {
    StringBuilder code = new StringBuilder();
    for (String module : modules) {
      Path sources = ProjectCheckout.root().resolve(module).resolve("src/main");
      for (Path file : javaFiles.stream().filter(it -> it.startsWith(sources)).toList()) {
        code.append(Files.readString(file).replaceAll("\"\\s*\\+\\s*\"", ""));
      }
    }
    return code.toString();
  }

  private static Stream<String> firstGroups(Pattern pattern, String text) {
    return pattern.matcher(text).results().map(match -> match.group(1));
  }
}
