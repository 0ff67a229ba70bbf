package io.github.kintoneconnect.source.signal;

import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Opens the consumer of the signal topics. */
public interface SignalConsumerFactory {
  SignalConsumerFactory KAFKA =
      settings ->
          new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());

  Consumer<byte[], byte[]> open(Map<String, Object> settings);
}
