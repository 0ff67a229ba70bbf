package io.github.kintoneconnect.it.docs;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Lists a folder's files, without build output, installed packages and hidden folders. */
final class SourceTree {
  private static final Set<String> GENERATED = Set.of("target", "node_modules");

  private SourceTree() {}

  static List<Path> files(Path root, String suffix) {
    return filesIn(root.toFile())
        .filter(file -> file.getName().endsWith(suffix))
        .map(File::toPath)
        .sorted()
        .toList();
  }

  private static Stream<File> filesIn(File folder) {
    return Stream.of(Objects.requireNonNull(folder.listFiles(), folder::toString))
        .filter(file -> !file.getName().startsWith(".") && !GENERATED.contains(file.getName()))
        .flatMap(file -> file.isDirectory() ? filesIn(file) : Stream.of(file));
  }
}
