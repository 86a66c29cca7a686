package io.hadoopec.internal.client;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.router.Router;
import io.hadoopec.internal.seal.Keyring;
import io.hadoopec.internal.seal.Seal;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import java.util.Optional;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.jspecify.annotations.Nullable;

/** Opens the seals of one stream's file, also where the stream came through a Router. */
final class SealLookup {
  private final DistributedFileSystem fs;
  private final LocatedInputStream stream;
  private volatile @Nullable StripedFile known;
  private Optional<Router> router = Optional.empty();
  private boolean hasAsked;

  SealLookup(DistributedFileSystem fs, LocatedInputStream stream) {
    this.fs = fs;
    this.stream = stream;
  }

  Optional<Seal> open(BlockGroup group) throws IOException {
    if (!SealSpec.canSeal(group.policy())) {
      return Optional.empty();
    }
    StripedFile file = known;
    if (file == null) {
      file = StripedFile.load(fs.getClient(), stream.path());
      if (file.groups().isEmpty() || !stream.startsWith(file.groups().get(0).id())) {
        throw LocatedInputStream.moved();
      }
      known = file;
    }
    return open(file, group);
  }

  /** Has the next lookup ask the NameNode again. */
  void forget() {
    known = null;
  }

  private Optional<Seal> open(StripedFile file, BlockGroup group) throws IOException {
    Router through = router().orElse(null);
    if (through == null) {
      return new Keyring(fs, file).open(group);
    }
    // The path may lead to another file by now, but no other file's key opens this group's seal.
    try {
      Optional<Seal> seal = new Keyring(fs, file.at(file.path())).open(group);
      if (seal.isPresent() || !file.isInSnapshot()) {
        return seal;
      }
    } catch (IOException notThroughThisRouter) {
      Interrupts.check(notThroughThisRouter);
    }
    Router.Home home = through.home(file);
    return new Keyring(home.fs(), home.file()).open(group);
  }

  private synchronized Optional<Router> router() throws IOException {
    if (!hasAsked) {
      router = Router.of(fs);
      hasAsked = true;
    }
    return router;
  }
}
