package io.github.kintoneconnect.it.systems;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.ConnectorStatus;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** The files of config-examples/recipes/, and what runs them. */
final class Recipes {
  private static final Path FOLDER = ProjectCheckout.root().resolve("config-examples/recipes");

  private Recipes() {}

  static ConnectorDefinition connector(String fileName) {
    return ConnectorDefinition.read(FOLDER.resolve(fileName));
  }

  static String sql(String fileName) throws IOException {
    return Files.readString(FOLDER.resolve(fileName));
  }

  /** The first SQL block of a page in docs/. */
  static String queryIn(String page) throws IOException {
    return Files.readString(ProjectCheckout.root().resolve("docs").resolve(page))
        .split("```sql")[1]
        .split("```")[0];
  }

  static Path pluginPath(String module) {
    return ProjectCheckout.built("testing/integration-tests/" + module, "plugins");
  }

  /** A wait for data to pass through these connectors, which ends at once if one fails. */
  static ConditionFactory awaitThrough(Connector... connectors) {
    return Awaitility.await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(300))
        .pollInSameThread()
        .failFast(
            () -> {
              for (Connector connector : connectors) {
                assertThat(connector.status().flatMap(ConnectorStatus::failure))
                    .as(connector.name())
                    .isEmpty();
              }
            });
  }
}
