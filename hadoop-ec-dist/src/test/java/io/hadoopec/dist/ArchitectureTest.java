package io.hadoopec.dist;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.hadoopec");

  @Test
  void dependenciesPointOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .ensureAllClassesAreContainedInArchitecture()
        .layer("api")
        .definedBy("io.hadoopec")
        .layer("field")
        .definedBy("io.hadoopec.internal.field")
        .layer("kernel")
        .definedBy("io.hadoopec.internal.kernel")
        .layer("code")
        .definedBy("io.hadoopec.internal.code")
        .layer("plan")
        .definedBy("io.hadoopec.internal.plan")
        .layer("coder")
        .definedBy("io.hadoopec.internal.coder")
        .layer("rs")
        .definedBy("io.hadoopec.rs..")
        .layer("sd")
        .definedBy("io.hadoopec.sd..")
        .layer("stair")
        .definedBy("io.hadoopec.stair..")
        .layer("array")
        .definedBy("io.hadoopec.array..")
        .layer("hadoop")
        .definedBy("io.hadoopec.internal.hadoop")
        .layer("group")
        .definedBy("io.hadoopec.internal.group")
        .layer("seal")
        .definedBy("io.hadoopec.internal.seal")
        .layer("recovery")
        .definedBy("io.hadoopec.internal.recovery")
        .layer("client")
        .definedBy("io.hadoopec.internal.client")
        .layer("filesystem")
        .definedBy("io.hadoopec.hdfs")
        .layer("care")
        .definedBy("io.hadoopec.internal.care")
        .layer("guard")
        .definedBy("io.hadoopec.internal.guard")
        .layer("cli")
        .definedBy("io.hadoopec.cli")
        .whereLayer("hadoop")
        .mayNotAccessAnyLayer()
        .whereLayer("group")
        .mayOnlyAccessLayers("hadoop")
        .whereLayer("seal")
        .mayOnlyAccessLayers("api", "coder", "group")
        .whereLayer("recovery")
        .mayOnlyAccessLayers("api", "coder", "hadoop", "group", "seal")
        .whereLayer("client")
        .mayOnlyBeAccessedByLayers("filesystem")
        .whereLayer("filesystem")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("care")
        .mayOnlyBeAccessedByLayers("guard", "cli")
        .whereLayer("guard")
        .mayOnlyBeAccessedByLayers("cli")
        .whereLayer("cli")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("api")
        .mayNotAccessAnyLayer()
        .whereLayer("field")
        .mayNotAccessAnyLayer()
        .whereLayer("kernel")
        .mayNotAccessAnyLayer()
        .whereLayer("code")
        .mayOnlyAccessLayers("field")
        .whereLayer("plan")
        .mayOnlyAccessLayers("field", "kernel", "code")
        .whereLayer("coder")
        .mayOnlyAccessLayers("api", "kernel", "code", "plan")
        .whereLayer("rs")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("sd")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("stair")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("array")
        .mayNotBeAccessedByAnyLayer()
        .check(CLASSES);
  }

  @Test
  void arithmeticKnowsNothingOfHadoop() {
    noClasses()
        .that()
        .resideInAnyPackage("..field", "..kernel", "..code", "..plan")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.hadoop..")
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
