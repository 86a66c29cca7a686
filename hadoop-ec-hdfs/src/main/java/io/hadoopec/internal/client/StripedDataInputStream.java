package io.hadoopec.internal.client;

import io.hadoopec.internal.hadoop.Internals;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.ReadStatistics;
import org.apache.hadoop.hdfs.client.HdfsDataInputStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;

/** The type that applications cast to. It reads from our stream, and asks Hadoop's about blocks. */
final class StripedDataInputStream extends HdfsDataInputStream {
  private final DFSInputStream stock;
  private final long length;

  StripedDataInputStream(DFSInputStream stock, InputStream reader) {
    super(stock);
    this.stock = stock;
    length = Internals.completeLength(stock);
    in = reader;
  }

  @Override
  public DatanodeInfo getCurrentDatanode() {
    return stock.getCurrentDatanode();
  }

  @Override
  public ExtendedBlock getCurrentBlock() {
    return stock.getCurrentBlock();
  }

  @Override
  public List<LocatedBlock> getAllBlocks() throws IOException {
    return stock.getAllBlocks();
  }

  @Override
  public long getVisibleLength() {
    return length;
  }

  @Override
  public ReadStatistics getReadStatistics() {
    return stock.getReadStatistics();
  }

  @Override
  public void clearReadStatistics() {
    stock.clearReadStatistics();
  }
}
