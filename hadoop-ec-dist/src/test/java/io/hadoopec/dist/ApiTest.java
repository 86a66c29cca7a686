package io.hadoopec.dist;

import static com.tngtech.archunit.core.domain.JavaModifier.PROTECTED;
import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.hadoopec.Codec;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What is public outside {@code io.hadoopec.internal} is promised for good. */
class ApiTest {
  private static final List<JavaClass> API = ArchConfiguration.withThreadLocalScope(ApiTest::api);

  private static List<JavaClass> api(ArchConfiguration settings) {
    // Names are enough, and reading Hadoop's classes takes seconds.
    settings.setResolveMissingDependenciesFromClassPath(false);
    return new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("/io/hadoopec/internal/"))
            .importPackages("io.hadoopec")
            .stream()
            .filter(ApiTest::isVisible)
            .toList();
  }

  private static boolean isVisible(HasModifiers part) {
    return part.getModifiers().contains(PUBLIC) || part.getModifiers().contains(PROTECTED);
  }

  @Test
  void onlyTheseTypesArePublic() {
    assertThat(API)
        .extracting(JavaClass::getName)
        .containsExactlyInAnyOrder(
            "io.hadoopec.Codec",
            "io.hadoopec.GlobalParity",
            "io.hadoopec.SectorCode",
            "io.hadoopec.cli.HadoopEc",
            "io.hadoopec.entangle.ArchiveFileSystem",
            "io.hadoopec.entangle.ArchiveFs",
            "io.hadoopec.hdfs.HadoopEcDataNodePlugin",
            "io.hadoopec.hdfs.HadoopEcFileSystem",
            "io.hadoopec.hdfs.HadoopEcFs",
            "io.hadoopec.sd.SdCode",
            "io.hadoopec.sd.SdConstruction",
            "io.hadoopec.sd.SdShape",
            "io.hadoopec.stair.StairCode");
  }

  /** The libraries that the jar relocates are as internal as our own classes. */
  @Test
  void noSupertypeOrSignatureShowsAnInternalType() {
    for (JavaClass type : API) {
      List<JavaClass> shown = new ArrayList<>(type.getRawInterfaces());
      type.getRawSuperclass().ifPresent(shown::add);
      type.getMembers().stream()
          .filter(ApiTest::isVisible)
          .forEach(member -> shown.addAll(member.getAllInvolvedRawTypes()));
      type.getCodeUnits().stream()
          .filter(ApiTest::isVisible)
          .forEach(unit -> shown.addAll(unit.getExceptionTypes()));
      assertThat(shown)
          .as(type.getName())
          .filteredOn(used -> !used.isPrimitive() && !API.contains(used))
          .extracting(JavaClass::getName)
          .allMatch(name -> name.matches("(java|org\\.apache\\.hadoop)\\..*"));
    }
  }

  @Test
  void everyCodecIsFoundByItsName() {
    Shape.everyCodec()
        .map(Shape::codecName)
        .forEach(name -> assertThat(Codec.named(name)).isSameAs(Shape.codec(name)));
  }

  /** A later layout has another name, and {@code rs-legacy} is Hadoop's alone. */
  @Test
  void otherCodecIsRefusedByName() {
    for (String name : List.of("sd2", "rs-legacy")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Codec.named(name))
          .withMessageContainingAll("no codec " + name, "stair");
    }
  }
}
