package io.hadoopec.internal.inspect;

import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.replica.Clock;
import io.hadoopec.internal.replica.ReplicaIo;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.apache.hadoop.conf.Configuration;

/**
 * All that inspecting and healing one file may touch.
 *
 * @param onBytes hears of all block traffic before it flows, and may hold it back
 * @param staging a local directory for healed blocks on their way back
 */
public record FileAccess(
    ReplicaDirectory directory,
    ReplicaIo io,
    Clock clock,
    Configuration conf,
    LongConsumer onBytes,
    Path staging) {}
