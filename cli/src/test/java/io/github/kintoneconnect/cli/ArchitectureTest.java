package io.github.kintoneconnect.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Clock;
import java.time.Instant;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/**
 * The directions of docs/architecture.md. It lives here because this module sees all the others.
 */
class ArchitectureTest {
  private static final String ROOT = "io.github.kintoneconnect";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(ROOT);

  @Test
  void noTwoClassesHaveTheSameName() {
    assertThat(CLASSES.stream().filter(JavaClass::isTopLevelClass).map(JavaClass::getSimpleName))
        .filteredOn(name -> !name.equals("package-info"))
        .isNotEmpty()
        .doesNotHaveDuplicates();
  }

  @Test
  void modulesDependOneWayAndNoneOnTheSimulatorOrItOnThem() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("client")
        .definedBy(ROOT + ".client..")
        .layer("common")
        .definedBy(ROOT + ".common..")
        .layer("source")
        .definedBy(ROOT + ".source..")
        .layer("sink")
        .definedBy(ROOT + ".sink..")
        .layer("webhook")
        .definedBy(ROOT + ".webhook..")
        .layer("cli")
        .definedBy(ROOT + ".cli..")
        .layer("simulator")
        .definedBy(ROOT + ".simulator..")
        .whereLayer("client")
        .mayNotAccessAnyLayer()
        .whereLayer("common")
        .mayOnlyAccessLayers("client")
        .whereLayer("source")
        .mayOnlyAccessLayers("client", "common")
        .whereLayer("sink")
        .mayOnlyAccessLayers("client", "common")
        .whereLayer("webhook")
        .mayOnlyAccessLayers("client", "common")
        .whereLayer("simulator")
        .mayNotAccessAnyLayer()
        .whereLayer("simulator")
        .mayNotBeAccessedByAnyLayer()
        .check(CLASSES);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching(ROOT + ".(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theClientKnowsNothingOfKafka() {
    noClasses()
        .that()
        .resideInAPackage(ROOT + ".client..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka..")
        .check(CLASSES);
  }

  @Test
  void onlyTheClientSpeaksHttp() {
    noClasses()
        .that()
        .resideOutsideOfPackage(ROOT + ".client..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("okhttp3..", "okio..", "java.net.http..")
        .check(CLASSES);
  }

  @Test
  void onlyTheWebhookConnectorServesHttp() {
    noClasses()
        .that()
        .resideOutsideOfPackage(ROOT + ".webhook..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.hc..")
        .check(CLASSES);
  }

  @Test
  void decisionsMakeNoCallAndKnowNeitherClockNorKafka() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..source.plan",
            "..source.scan",
            "..source.deletes",
            "..source.keys",
            "..sink.plan",
            "..sink.compare")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.kafka..", "org.slf4j..", ROOT + ".client", ROOT + ".common.throttle")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Clock.class, Thread.class)
        .orShould()
        .callMethod(Instant.class, "now")
        .check(CLASSES);
  }

  @Test
  void noValueInAnEventCanOpenAFileOrAnAddress() {
    noClasses()
        .that()
        .resideInAPackage(ROOT + ".sink..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.net..", "java.nio.file..")
        .orShould()
        .dependOnClassesThat()
        .haveNameMatching("java\\.io\\.(RandomAccess)?File.*")
        .check(CLASSES);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(CLASSES.stream().map(JavaClass::getPackage).distinct())
        .allMatch(it -> it.isAnnotatedWith(NullMarked.class));
  }
}
