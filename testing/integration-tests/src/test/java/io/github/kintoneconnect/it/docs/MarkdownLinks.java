package io.github.kintoneconnect.it.docs;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The links between the files of one folder. Links to the web are not followed. */
public final class MarkdownLinks {
  private final Path root;
  private final List<PageLink> links;

  private record PageLink(Path page, URI destination) {}

  /** Reads every Markdown file under the folder. */
  public MarkdownLinks(Path folder) {
    this.root = folder.toAbsolutePath().normalize();
    this.links =
        SourceTree.files(root, ".md").stream()
            .flatMap(
                page ->
                    new MarkdownPage(page)
                        .links().stream().map(link -> new PageLink(page, URI.create(link))))
            .filter(link -> !link.destination().isAbsolute())
            .toList();
  }

  public int count() {
    return links.size();
  }

  /** Each link to a file or heading that the folder lacks, as {@code PAGE -> DESTINATION}. */
  public List<String> dead() {
    return links.stream()
        .filter(link -> !isLive(link))
        .map(link -> root.relativize(link.page()) + " -> " + link.destination())
        .toList();
  }

  private boolean isLive(PageLink link) {
    String path = link.destination().getPath();
    String anchor = link.destination().getFragment();
    Path file = path.isEmpty() ? link.page() : link.page().resolveSibling(path).normalize();
    if (!file.startsWith(root) || !Files.exists(file)) {
      return false;
    }
    return anchor == null
        || (file.toString().endsWith(".md") && new MarkdownPage(file).anchors().contains(anchor));
  }
}
