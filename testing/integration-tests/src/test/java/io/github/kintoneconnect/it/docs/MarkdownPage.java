package io.github.kintoneconnect.it.docs;

import io.github.kintoneconnect.cluster.ProjectCheckout;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.ext.heading.anchor.IdGenerator;
import org.commonmark.node.Code;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Heading;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.node.Text;
import org.commonmark.parser.Parser;

/** The parts of one Markdown file, in the order in which they appear. */
final class MarkdownPage {
  private static final Parser PARSER =
      Parser.builder().extensions(List.of(TablesExtension.create())).build();

  private final Node document;

  MarkdownPage(Path file) {
    try {
      this.document = PARSER.parse(Files.readString(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static MarkdownPage inRepository(String path) {
    return new MarkdownPage(ProjectCheckout.root().resolve(path));
  }

  /** The destinations of links and images. */
  List<String> links() {
    return Stream.concat(
            nodes(Link.class).map(Link::getDestination),
            nodes(Image.class).map(Image::getDestination))
        .toList();
  }

  List<String> headings() {
    return nodes(Heading.class).map(MarkdownPage::plainText).toList();
  }

  /** What may follow the {@code #} of a link to this page. */
  List<String> anchors() {
    return headings().stream().map(IdGenerator.builder().build()::generateId).toList();
  }

  List<String> inlineCode() {
    return nodes(Code.class).map(Code::getLiteral).toList();
  }

  List<String> codeBlocks() {
    return nodes(FencedCodeBlock.class).map(FencedCodeBlock::getLiteral).toList();
  }

  /** The first fenced block that holds this text. */
  String codeBlockWith(String text) {
    return codeBlocks().stream()
        .filter(block -> block.contains(text))
        .findFirst()
        .orElseThrow(() -> new AssertionError("The page has no code block with " + text));
  }

  private <T extends Node> Stream<T> nodes(Class<T> type) {
    return withDescendants(document).filter(type::isInstance).map(type::cast);
  }

  private static Stream<Node> withDescendants(Node node) {
    return Stream.concat(
        Stream.of(node),
        Stream.iterate(node.getFirstChild(), Objects::nonNull, Node::getNext)
            .flatMap(MarkdownPage::withDescendants));
  }

  private static String plainText(Node parent) {
    return withDescendants(parent)
        .map(
            node ->
                node instanceof Text text
                    ? text.getLiteral()
                    : node instanceof Code code ? code.getLiteral() : "")
        .collect(Collectors.joining());
  }
}
