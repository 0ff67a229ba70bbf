package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.event.SinkEvent;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.sink.ErrantRecordReporter;
import org.jspecify.annotations.Nullable;

/** Hands rejected events to Connect, and holds their offsets until it has stored them. */
final class DeadLetterReporter {
  private record DeadLetter(SinkEvent event, Future<Void> stored) {}

  private final @Nullable ErrantRecordReporter reporter;
  private final Deque<DeadLetter> unconfirmed = new ArrayDeque<>();

  DeadLetterReporter(@Nullable ErrantRecordReporter reporter) {
    this.reporter = reporter;
  }

  /** Reports an event, or throws where there is no reporter or Connect tolerates no errors. */
  void report(SinkEvent event, String reason) {
    if (reporter == null) {
      throw new DataException(
          reason
              + " To set such events aside and go on, set errors.tolerance=all and errors.deadletterqueue.topic.name.");
    }
    DataException rejection = new DataException(reason);
    // Connect copies the trace into every letter's headers, and it would say nothing about the
    // event.
    rejection.setStackTrace(new StackTraceElement[0]);
    unconfirmed.add(new DeadLetter(event, reporter.report(event.record(), rejection)));
  }

  /** Forgets the letters that are stored, after waiting up to so long for them all. */
  void confirm(Duration longestWait) {
    long deadline = System.nanoTime() + longestWait.toNanos();
    try {
      while (!unconfirmed.isEmpty()
          && (unconfirmed.getFirst().stored().isDone() || !longestWait.isZero())) {
        unconfirmed
            .getFirst()
            .stored()
            .get(Math.max(0, deadline - System.nanoTime()), TimeUnit.NANOSECONDS);
        unconfirmed.removeFirst();
      }
    } catch (TimeoutException stillOnItsWay) {
      // Its offset stays held until a later commit.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException e) {
      throw new ConnectException(
          "Could not store the dead letter for "
              + unconfirmed.getFirst().event().position()
              + ", so its offset is not committed. Check the dead-letter topic.",
          e.getCause());
    }
  }

  Stream<SinkEvent> unconfirmed() {
    return unconfirmed.stream().map(DeadLetter::event);
  }
}
