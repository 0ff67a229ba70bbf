package io.github.kintoneconnect.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Properties;

/** The source tree that these classes were built in, whatever the working directory is. */
public final class ProjectCheckout {
  private ProjectCheckout() {}

  /** The folder that holds the root pom.xml. */
  public static Path root() {
    for (Path folder = classes(); folder != null; folder = folder.getParent()) {
      if (Files.exists(folder.resolve("testing/local-cluster/pom.xml"))) {
        return folder;
      }
    }
    throw new ClusterException(
        "The local cluster runs only from the checkout that built it, and "
            + classes()
            + " is outside one. Build with `./mvnw package` and use the jar in testing/local-cluster/target.");
  }

  /** The project's version. */
  public static String version() {
    return version("project");
  }

  static String version(String component) {
    Properties versions = new Properties();
    try (InputStream in = ProjectCheckout.class.getResourceAsStream("versions.properties")) {
      versions.load(Objects.requireNonNull(in, "versions.properties"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Objects.requireNonNull(versions.getProperty(component), component);
  }

  /** A file or folder that packaging the module leaves in its target folder. */
  public static Path built(String module, String name) {
    Path path = root().resolve(module).resolve("target").resolve(name);
    if (!Files.exists(path)) {
      throw new ClusterException(
          path
              + " has not been built. Run: ./mvnw -Dquick -DskipTests -pl "
              + module
              + " -am package");
    }
    return path;
  }

  /** The jar or folder that this class was loaded from. */
  static Path classes() {
    try {
      return Path.of(
          ProjectCheckout.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
