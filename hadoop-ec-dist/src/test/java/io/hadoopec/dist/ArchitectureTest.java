package io.hadoopec.dist;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import io.hadoopec.internal.error.Interrupts;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.hadoopec");

  /**
   * Each package, by the last word of its name, and those that it may use. "hadoopec" is the API.
   */
  private static final String ARROWS =
      """
      hadoopec
      error
      entry: hadoopec
      packaging: hadoopec entry
      field
      kernel
      code: field
      program: field kernel code
      search: field code program
      coding: field code program search
      map: field kernel program coding
      projection: field program coding map
      sector: hadoopec code program
      codec: hadoopec entry kernel code program coding sector
      rs: hadoopec field code coding codec
      sd: hadoopec field code program coding sector codec
      stair: hadoopec field code program coding sector codec
      array: hadoopec field code search coding codec
      replica: error kernel coding map
      service: error kernel coding map replica
      hadoop: error kernel coding map replica service
      metrics: kernel
      group: replica
      router: error replica hadoop group
      recovery: error code program coding codec replica metrics group
      seal: error hadoopec coding sector codec group recovery
      checksum: error codec replica hadoop group
      client: checksum replica service kernel error entry hadoopec metrics router coding codec hadoop group seal recovery
      verify: metrics error hadoopec code program coding codec kernel map replica group recovery seal
      rebuild: error coding codec map projection replica service hadoop metrics group recovery verify
      datanode: error coding map replica service hadoop
      webhdfs: hadoop client
      hdfs: entry hadoop client rebuild datanode webhdfs
      inspect: error hadoopec codec coding replica group recovery seal verify
      heal: error replica group recovery seal verify inspect
      operation: error hadoopec coding map codec replica service hadoop group router recovery seal verify inspect heal
      lattice: kernel
      simulate: lattice
      archive: error lattice
      convert: error codec group seal client hdfs inspect operation archive
      guard: convert error metrics coding replica service hadoop group seal inspect operation lattice archive
      entangle: entry archive
      job: convert error group inspect operation archive
      doctor: archive inspect guard sector error hadoop kernel coding codec group seal operation hdfs
      speed: error code coding codec kernel
      cli: convert map projection entry router error job metrics doctor group inspect heal operation guard lattice simulate archive field code search coding codec array hadoopec kernel speed
      """;

  @Test
  void dependenciesPointOneWay() {
    List<String[]> lines = ARROWS.lines().map(line -> line.split(":? ")).toList();
    LayeredArchitecture layers =
        layeredArchitecture()
            .consideringOnlyDependenciesInLayers()
            .ensureAllClassesAreContainedInArchitecture();
    for (String[] line : lines) {
      layers =
          layers
              .layer(line[0])
              .definedBy(line[0].equals("hadoopec") ? "io.hadoopec" : "io.hadoopec.." + line[0]);
    }
    for (String[] line : lines) {
      layers = layers.whereLayer(line[0]).mayOnlyAccessLayers(line);
    }
    layers.check(CLASSES);
  }

  @Test
  void arithmeticKnowsNothingOfHadoop() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..field",
            "..kernel",
            "..code",
            "..program",
            "..search",
            "..coding",
            "..map",
            "..projection")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.hadoop..")
        .check(CLASSES);
  }

  @Test
  void recoveryAndHealingReachTheClusterAndTheClockOnlyThroughTheSeam() {
    noClasses()
        .that()
        .resideInAnyPackage("..recovery", "..verify", "..inspect", "..heal")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*\\.(DFSClient|DistributedFileSystem|Socket)")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(Interrupts.class, "sleep", Duration.class)
        .check(CLASSES);
  }

  @Test
  void onlyTheGeneratedLoopsSeeTheVectorApiAndNothingLinksToThem() {
    String loops = ".*\\.VectorLoops(\\$.*)?";
    classes().that().haveNameMatching(loops).should().notBePublic().check(CLASSES);
    noClasses()
        .that()
        .haveNameNotMatching(loops)
        .should()
        .dependOnClassesThat()
        .haveNameMatching(loops + "|jdk\\.incubator\\..*")
        .check(CLASSES);
  }
}
