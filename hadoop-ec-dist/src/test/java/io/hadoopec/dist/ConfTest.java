package io.hadoopec.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the files in conf/ and the codecs to each other. */
class ConfTest {
  private static final Path CONF = Path.of("..", "conf").toAbsolutePath();

  private static List<ErasureCodingPolicy> policies(String... codecNames) {
    return Stream.of(codecNames).flatMap(name -> Shape.codec(name).policies().stream()).toList();
  }

  private static List<ErasureCodingPolicy> ownPolicies() {
    return policies(
        Shape.codecNames().filter(name -> !name.matches("rs|xor")).toArray(String[]::new));
  }

  private static List<ErasureCodingPolicy> inTheFile() {
    return new ECPolicyLoader().loadPolicy(CONF.resolve("ec-policies.xml").toString());
  }

  @Test
  void releasedPoliciesKeepTheirNamesAndPlaces() {
    assertThat(inTheFile())
        .extracting(ErasureCodingPolicy::getName)
        .startsWith(
            "SD-6-2-1024k",
            "STAIR-6-2-1024k",
            "ROTATED-RS-6-3-1024k",
            "LIBER8TION-6-2-1024k",
            "ROTATED-RS-ROWS-6-3-1024k",
            "LIBER8TION-ROWS-6-2-1024k",
            "GEN-RDP-ROWS-6-3-1024k");
  }

  @Test
  void policyObjectsEqualThePolicyFile() {
    assertThat(inTheFile()).containsExactlyInAnyOrderElementsOf(ownPolicies());
  }

  @Test
  void dropInCodecsOfferHadoopsOwnPolicies() {
    assertThat(policies("rs", "xor"))
        .extracting(ErasureCodingPolicy::getName)
        .containsExactlyInAnyOrder(
            "RS-6-3-1024k", "RS-3-2-1024k", "RS-10-4-1024k", "XOR-2-1-1024k");
  }

  @ParameterizedTest
  @ValueSource(strings = {"en", "tr", "ar"})
  void namesAreTheSameInEveryLocale(String language) {
    List<String> names = inTheFile().stream().map(ErasureCodingPolicy::getName).toList();
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag(language));
    try {
      List<ErasureCodingPolicy> policies = ownPolicies();
      assertThat(policies)
          .extracting(ErasureCodingPolicy::getName)
          .containsExactlyInAnyOrderElementsOf(names);
      assertThat(policies).allMatch(policy -> CodecUtil.hasCodec(policy.getCodecName()));
    } finally {
      Locale.setDefault(before);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rs", "xor"})
  void siteSettingsPutOurCoderAfterNativeAndBeforeHadoops(String codecName) {
    Configuration site = new Configuration();
    site.addResource(new org.apache.hadoop.fs.Path(CONF.resolve("core-site.xml").toUri()));
    assertThat(site.getStrings("io.erasurecode.codec." + codecName + ".rawcoders"))
        .containsExactly(codecName + "_native", codecName + "_hadoopec", codecName + "_java");

    site.setBoolean(CodecUtil.IO_ERASURECODE_CODEC_NATIVE_ENABLED_KEY, false);
    Shape shape = new Shape(codecName, 2, 1);
    assertThat(CodecUtil.createRawEncoder(site, codecName, shape.options()))
        .hasSameClassAs(shape.encoder());
    assertThat(CodecUtil.createRawDecoder(site, codecName, shape.options()))
        .hasSameClassAs(shape.decoder());
  }
}
