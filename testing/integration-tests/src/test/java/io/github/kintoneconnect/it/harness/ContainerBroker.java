package io.github.kintoneconnect.it.harness;

import io.github.kintoneconnect.cluster.KafkaVersion;
import java.nio.file.Path;
import org.testcontainers.kafka.KafkaContainer;

/** A broker in Docker. Only the Maven profile {@code docker} compiles and uses this. */
final class ContainerBroker implements SharedBroker {
  private final KafkaContainer container =
      new KafkaContainer("apache/kafka:" + KafkaVersion.KAFKA_4.release());

  @Override
  public String start(Path directory) {
    container.start();
    return container.getBootstrapServers();
  }

  @Override
  public void close() {
    container.stop();
  }
}
