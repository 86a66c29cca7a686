package io.hadoopec.bench;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;

/** Direct buffers as the native peers take them. */
final class Addresses {
  private Addresses() {}

  /** A C array of pointers to the start of each. */
  static Pointer of(ByteBuffer[] buffers) {
    Memory addresses = new Memory((long) Native.POINTER_SIZE * buffers.length);
    for (int i = 0; i < buffers.length; i++) {
      addresses.setPointer(
          (long) Native.POINTER_SIZE * i, Native.getDirectBufferPointer(buffers[i]));
    }
    return addresses;
  }
}
