package io.hadoopec.internal.kernel;

import static java.lang.invoke.MethodHandles.insertArguments;
import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Loads and stores vectors in direct buffers. JDK 17 does that on a {@code ByteBuffer}, and JDK 22
 * and later only on a {@code MemorySegment}. Method handles let one jar, built with 17, do both,
 * and C2 inlines a constant handle like a plain call.
 *
 * @param view {@code Object (ByteBuffer)}: what the other two take in place of the buffer
 * @param load {@code ByteVector (Object view, int index)}
 * @param store {@code void (ByteVector, Object view, int index)}
 */
record DirectAccess(MethodHandle view, MethodHandle load, MethodHandle store) {
  private static final boolean HAS_SEGMENTS = Runtime.version().feature() >= 22;

  /** Null on the JDKs in between, which have neither form as a final API. */
  static @Nullable DirectAccess find(Class<?> vector, Class<?> speciesType, Object species) {
    MethodHandles.Lookup lookup = MethodHandles.publicLookup();
    try {
      Class<?> memory =
          HAS_SEGMENTS ? Class.forName("java.lang.foreign.MemorySegment") : ByteBuffer.class;
      Class<?> index = HAS_SEGMENTS ? long.class : int.class;
      MethodHandle view =
          HAS_SEGMENTS
              ? lookup.findStatic(memory, "ofBuffer", methodType(memory, Buffer.class))
              : MethodHandles.identity(memory);
      MethodHandle load =
          lookup.findStatic(
              vector,
              "from" + memory.getSimpleName(),
              methodType(vector, speciesType, memory, index, ByteOrder.class));
      MethodHandle store =
          lookup.findVirtual(
              vector,
              "into" + memory.getSimpleName(),
              methodType(void.class, memory, index, ByteOrder.class));
      return new DirectAccess(
          view.asType(methodType(Object.class, ByteBuffer.class)),
          insertArguments(inNativeOrder(load), 0, species)
              .asType(methodType(vector, Object.class, int.class)),
          inNativeOrder(store).asType(methodType(void.class, vector, Object.class, int.class)));
    } catch (ReflectiveOperationException absent) {
      return null;
    }
  }

  private static MethodHandle inNativeOrder(MethodHandle access) {
    return insertArguments(access, access.type().parameterCount() - 1, ByteOrder.nativeOrder());
  }

  /** The index that a buffer's position has in its view. */
  static int origin(ByteBuffer buffer) {
    return HAS_SEGMENTS ? 0 : buffer.position();
  }
}
