package io.github.kintoneconnect.it.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.ProjectCheckout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The repository's links. {@code ArchiveIT} checks those of the archive. */
class DocsLinksTest {
  @Test
  void everyLinkLeadsToAFileAndAHeadingThatExist() {
    MarkdownLinks links = new MarkdownLinks(ProjectCheckout.root());

    assertThat(links.count()).isPositive();
    assertThat(links.dead()).isEmpty();
  }

  @Test
  void everyPageOfTheManualIsLinkedFromAnother() {
    Path root = ProjectCheckout.root();
    List<Path> linked =
        SourceTree.files(root, ".md").stream()
            .flatMap(
                page ->
                    new MarkdownPage(page)
                        .links().stream()
                            .filter(link -> !link.contains(":") && !link.startsWith("#"))
                            .map(link -> page.resolveSibling(link.split("#")[0]).normalize()))
            .toList();

    assertThat(SourceTree.files(root.resolve("docs"), ".md")).isNotEmpty().isSubsetOf(linked);
  }

  @Test
  void aMissingFileAMissingHeadingAndAFileOutsideTheFolderAreDead(@TempDir Path parent)
      throws IOException {
    Path folder = Files.createDirectory(parent.resolve("doc"));
    Files.writeString(parent.resolve("outside.md"), "# Outside");
    Files.writeString(folder.resolve("b.md"), "# `key.field`, \"N\" keys\n# 削除\n# Again\n# Again");
    Files.writeString(
        folder.resolve("a.md"),
        """
        # Here
        [1](#here) [2](b.md#keyfield-n-keys) [3](b.md#削除) [4](b.md#again-1) [5](https://example.com)

        `[code](code.md)` [6](#there) [7](../outside.md) ![8](gone.png)

        | Table |
        |---|
        | [9](gone.md) [10](b.md#again-2) |
        """);

    assertThat(new MarkdownLinks(folder).dead())
        .containsExactlyInAnyOrder(
            "a.md -> #there",
            "a.md -> ../outside.md",
            "a.md -> gone.png",
            "a.md -> gone.md",
            "a.md -> b.md#again-2");
  }
}
