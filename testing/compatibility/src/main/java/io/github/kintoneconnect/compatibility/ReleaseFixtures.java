package io.github.kintoneconnect.compatibility;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.ObjectName;

/**
 * The folders of testing/compatibility, as seen from a module beside {@code testing}. While {@code
 * release/freeze-fixtures} runs, the folder of the version that it names is written first.
 */
public final class ReleaseFixtures {
  private static final Path RELEASES = Path.of("../testing/compatibility");
  private static final Optional<Path> FREEZING =
      Optional.ofNullable(System.getProperty("fixtures.freeze")).map(RELEASES::resolve);

  private ReleaseFixtures() {}

  /**
   * The releases that have this file or folder, and the one that is being frozen.
   *
   * @throws IllegalStateException if there is none, since a test of nothing would pass
   */
  public static List<Path> releasesWith(String fixture) throws IOException {
    List<Path> releases;
    try (Stream<Path> folders = Files.list(RELEASES)) {
      releases =
          Stream.concat(
                  folders.filter(folder -> Files.exists(folder.resolve(fixture))),
                  FREEZING.stream())
              .distinct()
              .sorted()
              .toList();
    }
    if (releases.isEmpty()) {
      throw new IllegalStateException(
          "No release has " + fixture + ". Run release/freeze-fixtures.");
    }
    return releases;
  }

  /** A release's lines of a fixture. If that release is being frozen, today's become those. */
  public static List<String> lines(Path release, String fixture, List<String> today)
      throws IOException {
    Path file = release.resolve(fixture);
    if (FREEZING.equals(Optional.of(release))) {
      Files.createDirectories(file.getParent());
      Files.write(file, today);
    }
    return Files.readAllLines(file);
  }

  /** As {@link #lines}, of all releases together. */
  public static List<String> linesOfEveryRelease(String fixture, List<String> today)
      throws IOException {
    List<String> lines = new ArrayList<>();
    for (Path release : releasesWith(fixture)) {
      lines.addAll(lines(release, fixture, today));
    }
    return lines;
  }

  /** The names of the metrics in one of the plugin's MBeans, given its key properties. */
  public static List<String> metricNames(String keyProperties) throws JMException {
    ObjectName name = new ObjectName("kafka.connect.kintone:" + keyProperties);
    return Arrays.stream(
            ManagementFactory.getPlatformMBeanServer().getMBeanInfo(name).getAttributes())
        .map(MBeanAttributeInfo::getName)
        .sorted()
        .toList();
  }
}
