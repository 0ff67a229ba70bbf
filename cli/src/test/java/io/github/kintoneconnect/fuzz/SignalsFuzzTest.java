package io.github.kintoneconnect.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import io.github.kintoneconnect.source.signal.Signal;
import io.github.kintoneconnect.source.signal.SignalCommand;
import io.github.kintoneconnect.source.signal.SignalParser;
import io.github.kintoneconnect.source.signal.WebhookHint;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;

/** Whatever is found in a signal topic. */
class SignalsFuzzTest {
  private static final List<String> COMMANDS =
      List.of(
          "{\"command\":\"poll\",\"app\":\"12\"}",
          "{\"command\":\"snapshot\",\"app\":12,\"query\":\"状況 in (\\\"open\\\") and $id > 3\"}",
          "{\"command\":\"confirm_deletes\",\"app\":\"12\",\"record\":\"4711\"}");
  private static final List<String> WEBHOOKS =
      List.of(
          "{\"type\":\"UPDATE_RECORD\",\"app\":{\"id\":\"12\"},\"record\":{\"$id\":{\"value\":\"7\"},\"$revision\":{\"value\":\"2\"}}}",
          "{\"type\":\"DELETE_RECORD\",\"app\":{\"id\":\"12\"},\"recordId\":\"7\"}",
          "{\"schema\":{},\"payload\":{\"type\":\"ADD_RECORD\",\"app\":12,\"recordId\":7,\"revision\":1}}");
  private static final List<String> ALL =
      Stream.concat(COMMANDS.stream(), WEBHOOKS.stream()).toList();

  @Test
  void aMessageIsRefusedOrIsASignalThatReadsBackTheSame() {
    Fuzz.check(
        8_000, mutator -> mutator.json(ALL), IllegalArgumentException.class, SignalsFuzzTest::read);
  }

  @Test
  void soIsOneWithDamagedText() {
    Fuzz.check(
        8_000, mutator -> mutator.text(ALL), IllegalArgumentException.class, SignalsFuzzTest::read);
  }

  @Test
  void nothingWithTheWebhookConnectorsHeaderIsACommand() {
    Fuzz.check(
        4_000,
        mutator -> mutator.json(ALL),
        IllegalArgumentException.class,
        text -> {
          Headers headers =
              new RecordHeaders()
                  .add("kintone.event", text.getBytes(UTF_8))
                  .add("kintone.app", text.getBytes(UTF_8));
          assertThat(SignalParser.parse(headers, text.getBytes(UTF_8)))
              .isInstanceOf(WebhookHint.class);
        });
  }

  @Test
  void nothingThatAReceiverHasWrappedIsACommand() {
    Fuzz.check(
        4_000,
        mutator -> {
          String body = mutator.json(ALL);
          String quoted = new TextNode(body).toString();
          return mutator.oneOf(List.of(quoted, "{\"body\":" + quoted + "}"));
        },
        IllegalArgumentException.class,
        text -> assertThat(parse(text)).isInstanceOf(WebhookHint.class));
  }

  private static void read(String text) throws IOException {
    Signal signal = parse(text);
    assertThat(signal.app()).isPositive();
    if (signal instanceof SignalCommand command) {
      assertThat(SignalCommand.of(Tenant.JSON.readTree(command.toJson()))).isEqualTo(command);
    } else {
      assertThat(((WebhookHint) signal).recordId()).isBetween(0L, (long) Integer.MAX_VALUE);
    }
  }

  private static Signal parse(String text) {
    return SignalParser.parse(new RecordHeaders(), text.getBytes(UTF_8));
  }
}
