package io.github.kintoneconnect.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.compatibility.ReleaseFixtures;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.management.JMException;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;

/** Consumers hold the message shape of each release, and dashboards its metrics. */
class ReleasedWebhookTest extends WebhookFixture {
  @Test
  void aMessageKeepsItsSchemasValuesAndHeaders() throws IOException {
    start();
    post(DELETION);
    SourceRecord message = poll(1).get(0);

    List<String> parts = new ArrayList<>();
    parts.add("topic " + message.topic());
    message.headers().forEach(header -> parts.add("header " + header.key() + "=" + header.value()));
    parts.add("key " + withSchema(message.keySchema(), message.key()));
    parts.add("value " + withSchema(message.valueSchema(), message.value()));

    assertThat(parts)
        .containsAll(ReleaseFixtures.linesOfEveryRelease("webhook-message.txt", parts));
  }

  @Test
  void theMetricsKeepTheirNames() throws IOException, JMException {
    start();

    List<String> names = ReleaseFixtures.metricNames("type=webhook-metrics,connector=hooks,task=0");

    assertThat(names)
        .containsAll(ReleaseFixtures.linesOfEveryRelease("webhook-metrics.txt", names));
  }

  private static String withSchema(Schema schema, Object value) {
    try (JsonConverter converter = new JsonConverter()) {
      converter.configure(Map.of(), false);
      return new String(converter.fromConnectData("topic", schema, value), UTF_8);
    }
  }
}
