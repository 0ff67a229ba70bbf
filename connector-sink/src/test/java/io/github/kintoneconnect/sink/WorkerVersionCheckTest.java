package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;

class WorkerVersionCheckTest {
  @Test
  void onlyAWorkerWhoseRecordsLackTheirOriginalOffsetsIsRefused() {
    assertThatNoException()
        .isThrownBy(() -> WorkerVersionCheck.requireOriginalOffsets(SinkRecord.class));
    assertThatThrownBy(() -> WorkerVersionCheck.requireOriginalOffsets(ConnectRecord.class))
        .hasMessageContaining("needs Kafka Connect 3.6 or later");
  }
}
