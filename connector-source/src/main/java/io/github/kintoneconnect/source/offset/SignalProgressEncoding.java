package io.github.kintoneconnect.source.offset;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.scan.RequestedSnapshot;
import io.github.kintoneconnect.source.scan.SignalProgress;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** {@link SignalProgress} as JSON text, since the values of an offset must be flat. */
final class SignalProgressEncoding {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private SignalProgressEncoding() {}

  static String pack(SignalProgress progress) {
    ObjectNode json = JSON.createObjectNode().put("since_ms", progress.since().toEpochMilli());
    ObjectNode next = json.putObject("next");
    new TreeMap<>(progress.nextOffsets()).forEach(next::put);
    ArrayNode snapshots = json.putArray("snapshots");
    for (RequestedSnapshot snapshot : progress.snapshots()) {
      snapshots.addObject().put("query", snapshot.query()).put("after_id", snapshot.afterId());
    }
    progress.confirmedIds().forEach(json.putArray("confirmed")::add);
    return json.toString();
  }

  static SignalProgress unpack(String text) throws IOException {
    JsonNode json = JSON.readTree(text);
    require(
        json.path("next").isObject()
            && json.path("snapshots").isArray()
            && json.path("confirmed").isArray());
    Map<String, Long> next = new HashMap<>();
    for (Map.Entry<String, JsonNode> partition : json.path("next").properties()) {
      next.put(partition.getKey(), number(partition.getValue(), Long.MAX_VALUE));
    }
    List<RequestedSnapshot> snapshots = new ArrayList<>();
    for (JsonNode snapshot : json.path("snapshots")) {
      require(snapshot.path("query").isTextual());
      snapshots.add(
          new RequestedSnapshot(
              snapshot.path("query").asText(), number(snapshot.path("after_id"), IdSet.MAX_ID)));
    }
    List<Long> confirmed = new ArrayList<>();
    for (JsonNode id : json.path("confirmed")) {
      confirmed.add(number(id, IdSet.MAX_ID));
    }
    return new SignalProgress(
        Instant.ofEpochMilli(number(json.path("since_ms"), Long.MAX_VALUE)),
        next,
        snapshots,
        confirmed);
  }

  private static long number(JsonNode value, long max) throws IOException {
    require(
        value.isIntegralNumber()
            && value.canConvertToLong()
            && value.asLong() >= 0
            && value.asLong() <= max);
    return value.asLong();
  }

  private static void require(boolean sound) throws IOException {
    if (!sound) {
      throw new IOException("not the progress of signals");
    }
  }
}
