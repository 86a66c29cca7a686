package io.hadoopec.internal.service;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.ipc.ProtobufRpcEngine2;
import org.apache.hadoop.ipc.ProtobufRpcEngineCallback2;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.thirdparty.protobuf.BlockingService;
import org.apache.hadoop.thirdparty.protobuf.BytesValue;
import org.apache.hadoop.thirdparty.protobuf.DescriptorProtos.FileDescriptorProto;
import org.apache.hadoop.thirdparty.protobuf.DescriptorProtos.MethodDescriptorProto;
import org.apache.hadoop.thirdparty.protobuf.DescriptorProtos.ServiceDescriptorProto;
import org.apache.hadoop.thirdparty.protobuf.Descriptors;
import org.apache.hadoop.thirdparty.protobuf.Message;
import org.apache.hadoop.thirdparty.protobuf.RpcController;
import org.apache.hadoop.thirdparty.protobuf.UnsafeByteOperations;
import org.jspecify.annotations.Nullable;

/**
 * {@link ServiceProtocol} as Hadoop's RPC server wants it. It is described here, because generated
 * classes would fit the protobuf of one Hadoop only.
 */
public final class ServiceEndpoint implements BlockingService {
  /** Is called on one of Hadoop's handlers, which goes on to other calls once it returns. */
  @FunctionalInterface
  public interface Handler {
    void handle(Request request, Reply reply) throws IOException;
  }

  /** Ends a call, from any thread. */
  public record Reply(ProtobufRpcEngineCallback2 caller) {
    public void send(ByteBuffer response) {
      caller.setResponse(wrap(response));
    }

    public void fail(Throwable cause) {
      caller.error(cause);
    }
  }

  private final Descriptors.ServiceDescriptor descriptor = describe();
  private final Handler handler;

  private ServiceEndpoint(Handler handler) {
    this.handler = handler;
  }

  public static void addTo(RPC.Server server, Handler handler) {
    server.addProtocol(
        RPC.RpcKind.RPC_PROTOCOL_BUFFER, ServiceProtocol.class, new ServiceEndpoint(handler));
  }

  private static Descriptors.ServiceDescriptor describe() {
    Descriptors.Descriptor bytes = BytesValue.getDescriptor();
    MethodDescriptorProto.Builder method =
        MethodDescriptorProto.newBuilder()
            .setName("hadoopEc")
            .setInputType("." + bytes.getFullName())
            .setOutputType("." + bytes.getFullName());
    FileDescriptorProto file =
        FileDescriptorProto.newBuilder()
            .setName("hadoop-ec.proto")
            .addDependency(bytes.getFile().getName())
            .addService(ServiceDescriptorProto.newBuilder().setName("HadoopEc").addMethod(method))
            .build();
    try {
      return Descriptors.FileDescriptor.buildFrom(
              file, new Descriptors.FileDescriptor[] {bytes.getFile()})
          .getServices()
          .get(0);
    } catch (Descriptors.DescriptorValidationException e) {
      throw new IllegalStateException(e);
    }
  }

  static BytesValue wrap(ByteBuffer bytes) {
    return BytesValue.newBuilder()
        .setValue(
            UnsafeByteOperations.unsafeWrap(
                bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining()))
        .build();
  }

  static ByteBuffer unwrap(BytesValue message) {
    return ByteBuffer.wrap(message.getValue().toByteArray());
  }

  /** Every response is deferred, so what this returns is not used. */
  @Override
  public Message callBlockingMethod(
      Descriptors.MethodDescriptor method, @Nullable RpcController unused, Message request) {
    Reply reply = new Reply(ProtobufRpcEngine2.Server.registerForDeferredResponse2());
    try {
      handler.handle(Wire.request(unwrap((BytesValue) request)), reply);
    } catch (IOException | RuntimeException | Error e) {
      reply.fail(e);
    }
    return BytesValue.getDefaultInstance();
  }

  @Override
  public Descriptors.ServiceDescriptor getDescriptorForType() {
    return descriptor;
  }

  @Override
  public Message getRequestPrototype(Descriptors.MethodDescriptor method) {
    return BytesValue.getDefaultInstance();
  }

  @Override
  public Message getResponsePrototype(Descriptors.MethodDescriptor method) {
    return BytesValue.getDefaultInstance();
  }
}
