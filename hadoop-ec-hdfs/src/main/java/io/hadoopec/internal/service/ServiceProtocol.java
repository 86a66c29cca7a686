package io.hadoopec.internal.service;

import org.apache.hadoop.ipc.ProtocolInfo;
import org.apache.hadoop.thirdparty.protobuf.BytesValue;
import org.apache.hadoop.thirdparty.protobuf.RpcController;
import org.apache.hadoop.thirdparty.protobuf.ServiceException;
import org.jspecify.annotations.Nullable;

/** One method, whose request and response are in the format of {@link Wire}. */
@ProtocolInfo(
    protocolName = "io.hadoopec.DataNodeService",
    protocolVersion = ServiceProtocol.VERSION)
public interface ServiceProtocol {
  long VERSION = 1;

  BytesValue hadoopEc(@Nullable RpcController unused, BytesValue request) throws ServiceException;
}
