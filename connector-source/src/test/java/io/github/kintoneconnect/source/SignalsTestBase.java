package io.github.kintoneconnect.source;

import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A source that polls every 10 minutes, and listens to a topic. */
abstract class SignalsTestBase {
  static final Duration SOON = Duration.ofSeconds(2);
  static final Duration TWO_POLLS = Duration.ofMinutes(21);

  @RegisterExtension final Pipeline pipeline = new Pipeline();
  final InMemorySignalTopic signals = pipeline.signals;

  @BeforeEach
  void listen() {
    pipeline
        .set("signal.topics", InMemorySignalTopic.NAME)
        .set("signal.kafka.bootstrap.servers", "localhost:1")
        .set("poll.interval.ms", 600_000);
  }

  /** A running source whose snapshot is done. */
  SimulatedApp started(int records) {
    SimulatedApp app = pipeline.app(records);
    pipeline.start();
    run(SOON);
    return app;
  }

  /** What so much time emits, once the signals have arrived. Heartbeats are left out. */
  List<String> run(Duration time) {
    signals.awaitRead();
    return story(pipeline.run(time));
  }

  static List<String> story(List<SourceRecord> messages) {
    return Pipeline.story(messages.stream().filter(message -> !isHeartbeat(message)).toList());
  }

  static boolean isHeartbeat(SourceRecord message) {
    return "heartbeat".equals(Pipeline.header(message, "kintone.op"));
  }

  /** Sends JSON that is written with single quotes, and APP for the app's id. */
  void send(SimulatedApp app, String json) {
    signals.send(json.replace('\'', '"').replace("APP", Long.toString(app.id())));
  }

  void claimDeleted(SimulatedApp app, long id) {
    send(app, "{'type':'DELETE_RECORD','app':{'id':'APP'},'recordId':'" + id + "'}");
  }

  void claimSaved(SimulatedApp app, long id, long revision) {
    send(
        app,
        "{'type':'UPDATE_RECORD','app':{'id':'APP'},'record':{'$id':{'value':'"
            + id
            + "'},'$revision':{'value':'"
            + revision
            + "'},'title':{'value':'forged'}}}");
  }

  static long requests(SimulatedApp app) {
    return app.usage().countedRequests();
  }
}
