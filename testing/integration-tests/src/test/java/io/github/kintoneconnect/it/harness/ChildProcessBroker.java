package io.github.kintoneconnect.it.harness;

import io.github.kintoneconnect.cluster.Broker;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The default: a broker run from Maven artifacts. */
final class ChildProcessBroker implements SharedBroker {
  private @Nullable Broker broker;

  @Override
  public String start(Path directory) {
    broker = Broker.start(directory);
    return broker.bootstrapServers();
  }

  @Override
  public void close() {
    if (broker != null) {
      broker.close();
    }
  }
}
