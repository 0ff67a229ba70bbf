package io.github.kintoneconnect.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.ConnectClient;
import io.github.kintoneconnect.cluster.KafkaVersion;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import org.junit.jupiter.api.Test;

/** When this fails, the cluster is at fault and not a connector. */
@ClusterTest
class SharedWorkerIT {
  @Test
  void theWorkerRunsTheBuildsKafkaWithTheAvroConverter(TestCluster cluster) {
    ConnectClient connect = cluster.worker().connect();

    assertThat(connect.version()).isEqualTo(KafkaVersion.KAFKA_4.release());
    assertThat(connect.pluginClasses()).contains(cluster.avro().converterClass());
  }
}
