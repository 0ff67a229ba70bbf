package io.github.kintoneconnect.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * A plugin archive, unzipped as a user would install it: in a temporary folder outside the
 * checkout, where a worker can load nothing but what the archive holds.
 */
public final class PluginArchive implements AutoCloseable {
  private final Path pluginPath;

  private PluginArchive(Path pluginPath) {
    this.pluginPath = pluginPath;
  }

  /** The archive that {@code mvn package} wrote. */
  public static Path built() {
    return ProjectCheckout.built(
        "distribution", "kafka-connect-kintone-" + ProjectCheckout.version() + ".zip");
  }

  public static PluginArchive unzip(Path archive) {
    try (ZipFile zip = new ZipFile(archive.toFile())) {
      PluginArchive unzipped = new PluginArchive(Files.createTempDirectory("connect-plugins-"));
      try {
        for (ZipEntry entry : zip.stream().filter(it -> !it.isDirectory()).toList()) {
          unzipped.extract(zip, entry);
        }
      } catch (IOException e) {
        unzipped.close();
        throw e;
      }
      return unzipped;
    } catch (IOException e) {
      throw new ClusterException("Cannot unzip " + archive + ": " + e.getMessage(), e);
    }
  }

  /** The folder for {@link WorkerOptions#pluginPath}. */
  public Path pluginPath() {
    return pluginPath;
  }

  /** Deletes the unzipped files. */
  @Override
  public void close() {
    FolderCleanup.delete(pluginPath);
  }

  private void extract(ZipFile zip, ZipEntry entry) throws IOException {
    Path file = pluginPath.resolve(entry.getName()).normalize();
    if (!file.startsWith(pluginPath.normalize())) {
      throw new IOException(entry.getName() + " points outside the archive");
    }
    Files.createDirectories(file.getParent());
    try (InputStream in = zip.getInputStream(entry)) {
      Files.copy(in, file);
    }
  }
}
