package io.github.kintoneconnect.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.it.docs.MarkdownLinks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What the plugin archive holds, and what it must not. */
class ArchiveIT {
  private static final String FOLDER = "kafka-connect-kintone-" + ProjectCheckout.version();

  private static PluginArchive archive;
  private static Path plugin;

  @BeforeAll
  static void unzip() {
    archive = PluginArchive.unzip(PluginArchive.built());
    plugin = archive.pluginPath().resolve(FOLDER);
  }

  @AfterAll
  static void deleteUnzipped() {
    archive.close();
  }

  @Test
  void itIsOneFolderInConfluentHubsLayout() throws IOException {
    assertThat(archive.pluginPath().toFile().list()).containsExactly(FOLDER);
    assertThat(plugin.toFile().list())
        .contains("manifest.json", "lib", "doc")
        .isSubsetOf("manifest.json", "lib", "doc", "etc", "bin");
    assertThat(files(plugin.resolve("lib"), ".*"))
        .allMatch(name -> name.endsWith(".jar"))
        .contains(
            "connector-source-" + ProjectCheckout.version() + ".jar",
            "connector-webhook-" + ProjectCheckout.version() + ".jar",
            "connector-sink-" + ProjectCheckout.version() + ".jar");
  }

  @Test
  void theManifestNamesThisVersionAndBothConnectors() throws IOException {
    JsonNode manifest = new ObjectMapper().readTree(plugin.resolve("manifest.json").toFile());

    assertThat(manifest.path("name").asText() + "-" + manifest.path("version").asText())
        .isEqualTo(FOLDER);
    assertThat(manifest.path("component_types"))
        .map(JsonNode::asText)
        .containsExactly("source", "sink");
    assertThat(manifest.path("release_date").asText()).matches("\\d{4}-\\d\\d-\\d\\d");
    assertThat(plugin.resolve("doc/CHANGELOG.md"))
        .content(UTF_8)
        .contains("## " + ProjectCheckout.version());
  }

  @Test
  void theSbomListsEachJarWithItsChecksumAndWhatTheCommandLineBundles() throws Exception {
    JsonNode sbom = new ObjectMapper().readTree(plugin.resolve("doc/sbom.cdx.json").toFile());
    List<String> jars = new ArrayList<>();
    List<String> bundled = new ArrayList<>();
    for (JsonNode component : sbom.path("components")) {
      String name = component.path("name").asText();
      String jar = name + "-" + component.path("version").asText() + ".jar";
      assertThat(component.path("licenses")).as("the licences of " + name).isNotEmpty();
      Path file = plugin.resolve("lib").resolve(jar);
      if (Files.exists(file)) {
        jars.add(jar);
        byte[] digest = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file));
        assertThat(component.path("hashes").findValuesAsText("content"))
            .as(jar)
            .contains(HexFormat.of().formatHex(digest));
      } else {
        bundled.add(name);
      }
    }

    assertThat(jars).containsExactlyInAnyOrderElementsOf(files(plugin.resolve("lib"), ".*"));
    assertThat(bundled)
        .containsExactlyInAnyOrder(
            "cli",
            "picocli",
            "connect-api",
            "connect-json",
            "kafka-clients",
            "slf4j-api",
            "slf4j-nop");
  }

  @Test
  void itHoldsTheManualAndEveryExample() throws IOException {
    Path root = ProjectCheckout.root();

    assertThat(plugin.resolve("doc").toFile().list())
        .contains("LICENSE")
        .containsAll(
            Stream.of(root.toFile().list()).filter(name -> name.matches("README.*\\.md")).toList());
    assertThat(files(plugin.resolve("doc/docs"), ".*\\.md"))
        .isEqualTo(files(root.resolve("docs"), ".*\\.md"));
    assertThat(files(plugin.resolve("etc"), ".*"))
        .isEqualTo(files(root.resolve("config-examples"), "[^/]*\\.json"));
  }

  @Test
  void everyLinkOfTheManualLeadsToAFileAndAHeadingInTheArchive() {
    MarkdownLinks links = new MarkdownLinks(plugin.resolve("doc"));

    assertThat(links.count()).isPositive();
    assertThat(links.dead()).isEmpty();
  }

  @Test
  void itBundlesNothingThatTheWorkerProvidesOrNeverLoads() throws IOException {
    for (String jar : files(plugin.resolve("lib"), ".*")) {
      assertThat(entries(jar))
          .as(jar)
          .noneMatch(
              Pattern.compile(
                      "^(org/apache/kafka|org/slf4j|org/jspecify|org/jetbrains/annotations|com/google/errorprone|io/github/kintoneconnect/(simulator|cluster))/")
                  .asPredicate());
    }
  }

  @Test
  void everyThirdPartyJarIsNamedInTheNoticesAndItsOwnNoticesAreCopied() throws IOException {
    String notices = Files.readString(plugin.resolve("doc/THIRD-PARTY.md"));
    int thirdParty = 0;
    for (String jar : files(plugin.resolve("lib"), ".*")) {
      List<String> entries = entries(jar);
      if (entries.stream()
          .noneMatch(entry -> entry.startsWith("META-INF/maven/io.github.kintoneconnect/"))) {
        thirdParty++;
        String artifact = jar.replaceFirst("-\\d.*", "");
        assertThat(notices).as("THIRD-PARTY.md").contains("`" + artifact + "`");
        assertThat(files(plugin.resolve("doc/licenses").resolve(artifact), ".*"))
            .as("the notices of " + jar)
            .containsExactlyInAnyOrderElementsOf(
                entries.stream()
                    .filter(entry -> entry.matches(".*(LICENSE|NOTICE)[^/]*"))
                    .toList());
      }
    }
    assertThat(thirdParty).isPositive();
  }

  private static List<String> entries(String jar) throws IOException {
    try (ZipFile zip = new ZipFile(plugin.resolve("lib").resolve(jar).toFile())) {
      return zip.stream().map(ZipEntry::getName).toList();
    }
  }

  /** The matching files under a folder, as sorted relative paths. */
  private static List<String> files(Path folder, String pattern) throws IOException {
    if (!Files.exists(folder)) {
      return List.of();
    }
    try (Stream<Path> paths = Files.walk(folder)) {
      return paths
          .filter(Files::isRegularFile)
          .map(path -> folder.relativize(path).toString().replace('\\', '/'))
          .filter(name -> name.matches(pattern))
          .sorted()
          .toList();
    }
  }
}
