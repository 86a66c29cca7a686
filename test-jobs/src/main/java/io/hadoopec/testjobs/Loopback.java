package io.hadoopec.testjobs;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * A Java agent that turns every bind to the wildcard address into one to loopback. MapReduce's
 * shuffle and application master have no setting for that.
 */
public final class Loopback implements ClassFileTransformer {
  private static final String ADDRESS = "java/net/InetAddress";
  private static final String BIND =
      "bind(Ljava/net/ProtocolFamily;Ljava/io/FileDescriptor;Ljava/net/InetAddress;I)V";
  private static final int ADDRESS_ARGUMENT = 2;

  private static volatile boolean isInForce;

  private Loopback() {}

  /** Stops the JVM from starting if this JDK binds its sockets some other way. */
  public static void premain(String arguments, Instrumentation jvm)
      throws ClassNotFoundException, UnmodifiableClassException {
    Class<?> net = Class.forName("sun.nio.ch.Net");
    Loopback transformer = new Loopback();
    jvm.addTransformer(transformer, true);
    jvm.retransformClasses(net);
    requireInForce();
  }

  public static void requireInForce() {
    if (!isInForce) {
      throw new IllegalStateException("This JVM could listen on more than loopback.");
    }
  }

  @Override
  public byte @Nullable [] transform(
      ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
    if (!"sun/nio/ch/Net".equals(name)) {
      return null;
    }
    ClassWriter writer = new ClassWriter(0);
    Patch patch = new Patch(writer);
    new ClassReader(bytes).accept(patch, 0);
    byte[] patched = writer.toByteArray();
    isInForce = patch.isApplied;
    return patched;
  }

  private static final class Patch extends ClassVisitor {
    private boolean isApplied;

    Patch(ClassVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public MethodVisitor visitMethod(
        int access, String name, String type, String signature, String[] exceptions) {
      MethodVisitor method = super.visitMethod(access, name, type, signature, exceptions);
      if (!BIND.equals(name + type)) {
        return method;
      }
      isApplied = true;
      return new MethodVisitor(Opcodes.ASM9, method) {
        @Override
        public void visitCode() {
          super.visitCode();
          Label asGiven = new Label();
          visitVarInsn(Opcodes.ALOAD, ADDRESS_ARGUMENT);
          visitMethodInsn(Opcodes.INVOKEVIRTUAL, ADDRESS, "isAnyLocalAddress", "()Z", false);
          visitJumpInsn(Opcodes.IFEQ, asGiven);
          visitMethodInsn(
              Opcodes.INVOKESTATIC, ADDRESS, "getLoopbackAddress", "()L" + ADDRESS + ";", false);
          visitVarInsn(Opcodes.ASTORE, ADDRESS_ARGUMENT);
          visitLabel(asGiven);
          visitFrame(Opcodes.F_SAME, 0, null, 0, null);
        }
      };
    }
  }
}
