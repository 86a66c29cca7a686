package io.hadoopec.internal.seal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.group.BlockGroup;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;

/**
 * Encrypts the records of one seal with AES-GCM. The tag binds each record to its place, its block
 * group and its options, so a seal cannot be applied to any other content.
 */
final class SealCipher {
  static final int TAG_BYTES = 16;

  private final SealKey key;
  private final long groupId;
  private final byte[] identity;

  SealCipher(SealKey key, BlockGroup group) {
    this.key = key;
    groupId = group.id().getBlockId();
    identity =
        String.join(
                "\n",
                group.id().getBlockPoolId(),
                Long.toString(groupId),
                Long.toString(group.id().getGenerationStamp()),
                Long.toString(group.id().getNumBytes()),
                group.policy().getCodecName(),
                Integer.toString(group.k()),
                Integer.toString(group.m()),
                Integer.toString(group.policy().getCellSize()),
                key.options())
            .getBytes(UTF_8);
  }

  byte[] encrypt(int record, byte[] plain) {
    try {
      return cipher(Cipher.ENCRYPT_MODE, record).doFinal(plain);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM cannot encrypt with AES-GCM", e);
    }
  }

  byte[] decrypt(int record, byte[] stored) throws BadSealException {
    try {
      return cipher(Cipher.DECRYPT_MODE, record).doFinal(stored);
    } catch (AEADBadTagException e) {
      throw new BadSealException("its record " + record + " is damaged, or its key was changed");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM cannot decrypt AES-GCM", e);
    }
  }

  /** A key writes each group once, so no nonce comes twice. */
  private Cipher cipher(int mode, int record) throws GeneralSecurityException {
    byte[] nonce =
        ByteBuffer.allocate(Long.BYTES + Integer.BYTES).putLong(groupId).putInt(record).array();
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(mode, key.secret(), new GCMParameterSpec(TAG_BYTES * Byte.SIZE, nonce));
    cipher.updateAAD(identity);
    return cipher;
  }
}
