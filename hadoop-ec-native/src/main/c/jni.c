// The native methods of NativeLibrary.java, which documents them. Java has checked every region.
#include <jni.h>

#include "pass.h"

#define METHOD(type, name) \
  JNIEXPORT type JNICALL Java_io_hadoopec_internal_kernel_NativeLibrary_##name
#define UNUSED __attribute__((unused))

// NativeLibrary.java has the same two. Any change to these methods takes a new version.
enum { VERSION = 1, MAX_TILE = 256 << 10 };

static void refuse(JNIEnv *env, const char *message) {
  if (!(*env)->ExceptionCheck(env)) {
    jclass type = (*env)->FindClass(env, "java/lang/IllegalStateException");
    if (type != NULL) {
      (*env)->ThrowNew(env, type, message);
    }
  }
}

METHOD(jint, version)(UNUSED JNIEnv *env, UNUSED jclass type) { return VERSION; }

METHOD(jint, setCount)(UNUSED JNIEnv *env, UNUSED jclass type) {
  jint count = 0;
  while (instruction_sets[count] != NULL) {
    count++;
  }
  return count;
}

METHOD(jstring, nameIfPresent)(JNIEnv *env, UNUSED jclass type, jint set) {
  const struct instruction_set *one = instruction_sets[set];
  return one->is_present() ? (*env)->NewStringUTF(env, one->name) : NULL;
}

// A copy need not say that it is one, but two copies cannot have one address.
METHOD(jboolean, pins)(JNIEnv *env, UNUSED jclass type, jbyteArray array) {
  void *first = (*env)->GetPrimitiveArrayCritical(env, array, NULL);
  if (first == NULL) {
    return false;
  }
  void *second = (*env)->GetPrimitiveArrayCritical(env, array, NULL);
  bool is_same = first == second;
  if (second != NULL) {
    (*env)->ReleasePrimitiveArrayCritical(env, array, second, JNI_ABORT);
  }
  (*env)->ReleasePrimitiveArrayCritical(env, array, first, JNI_ABORT);
  return is_same;
}

METHOD(jbyteArray, prepare)
(JNIEnv *env, UNUSED jclass type, jint set, jlongArray entries, jint inputs, jint outputs,
 jboolean adds) {
  if (inputs < 1 || inputs > MAX_INPUTS || outputs < 1 || outputs > MAX_OUTPUTS) {
    refuse(env, "The accelerator has no pass of this size");
    return NULL;
  }
  jlong copy[MAX_INPUTS * MAX_OUTPUTS];
  (*env)->GetLongArrayRegion(env, entries, 0, inputs * outputs, copy);
  if ((*env)->ExceptionCheck(env)) {
    return NULL;
  }
  struct pass pass;
  jsize size = (jsize)pass_prepare(&pass, set, (const uint64_t *)copy, inputs, outputs, adds);
  jbyteArray bytes = (*env)->NewByteArray(env, size);
  if (bytes != NULL) {
    (*env)->SetByteArrayRegion(env, bytes, 0, size, (const jbyte *)&pass);
  }
  return bytes;
}

// The regions of one call: the inputs, and then the outputs.
struct regions {
  int count;
  jobject objects[MAX_REGIONS];
  jint offsets[MAX_REGIONS];
  uint8_t *starts[MAX_REGIONS];
};

static void gather(JNIEnv *env, struct regions *regions, jobjectArray objects, jintArray offsets,
                   jint first, jint count) {
  (*env)->GetIntArrayRegion(env, offsets, first, count, regions->offsets + regions->count);
  for (int i = 0; i < count; i++) {
    regions->objects[regions->count++] = (*env)->GetObjectArrayElement(env, objects, first + i);
  }
}

static bool run_on_buffers(JNIEnv *env, const struct pass *pass, struct regions *regions,
                           jint start, jint length) {
  for (int i = 0; i < regions->count; i++) {
    uint8_t *base = (*env)->GetDirectBufferAddress(env, regions->objects[i]);
    if (base == NULL) {
      return false;
    }
    regions->starts[i] = base + regions->offsets[i] + start;
  }
  pass_run(pass, regions->starts, (size_t)length);
  return true;
}

// The garbage collector may have to wait from the first pin to the last release. Copies are of no
// use: regions share arrays, with each other and with other threads.
static bool run_on_arrays(JNIEnv *env, const struct pass *pass, struct regions *regions, jint start,
                          jint length) {
  uint8_t *bases[MAX_REGIONS];
  jboolean is_copy = false;
  int pinned = 0;
  for (; pinned < regions->count && !is_copy; pinned++) {
    bases[pinned] = (*env)->GetPrimitiveArrayCritical(env, regions->objects[pinned], &is_copy);
    if (bases[pinned] == NULL) {
      break;
    }
    regions->starts[pinned] = bases[pinned] + regions->offsets[pinned] + start;
  }
  bool can_run = pinned == regions->count && !is_copy;
  if (can_run) {
    pass_run(pass, regions->starts, (size_t)length);
  }
  while (pinned-- > 0) {
    (*env)->ReleasePrimitiveArrayCritical(env, regions->objects[pinned], bases[pinned],
                                          can_run ? 0 : JNI_ABORT);
  }
  return can_run;
}

METHOD(void, run)
(JNIEnv *env, UNUSED jclass type, jbyteArray prepared, jboolean is_direct, jobjectArray inputs,
 jintArray input_offsets, jint first_input, jobjectArray outputs, jintArray output_offsets,
 jint first_output, jint start, jint length) {
  if (length < 0 || length > MAX_TILE) {
    refuse(env, "A call of the accelerator takes at most a tile");
    return;
  }
  if ((*env)->EnsureLocalCapacity(env, MAX_REGIONS) != JNI_OK) {
    refuse(env, "The JVM has no room for the accelerator's references");
    return;
  }
  struct pass pass;
  jsize size = (*env)->GetArrayLength(env, prepared);
  (*env)->GetByteArrayRegion(env, prepared, 0, size, (jbyte *)&pass);
  struct regions regions;
  regions.count = 0;
  gather(env, &regions, inputs, input_offsets, first_input, pass.inputs);
  gather(env, &regions, outputs, output_offsets, first_output, pass.outputs);
  if (!(is_direct ? run_on_buffers : run_on_arrays)(env, &pass, &regions, start, length)) {
    refuse(env,
           "This JVM does not let native code work on a buffer in place. Take "
           "hadoop-ec-native.jar off its class path.");
  }
}
