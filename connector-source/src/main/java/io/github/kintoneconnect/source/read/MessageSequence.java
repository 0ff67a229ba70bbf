package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.source.delivery.OffsetBarrier;
import io.github.kintoneconnect.source.message.MessageContent;
import io.github.kintoneconnect.source.offset.SegmentOffset;
import io.github.kintoneconnect.source.scan.ReadPosition;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/**
 * Gives offsets to the messages of one record. Only the last one's covers the record, so a task
 * that restarts between them reads it again. Each has the state as it was when it was added.
 */
final class MessageSequence {
  private final AppReadContext context;
  private final RequestBudget.Usage usage;
  private final Supplier<ReadPosition> meanwhile;
  private final OffsetBarrier.RecordOffsets barrier;
  private final List<SourceRecord> out;
  private @Nullable Unfinished latest;

  private record Unfinished(MessageContent message, SegmentOffset offset) {}

  /** Takes the position before the record, and the one between its messages. */
  MessageSequence(
      AppReadContext context,
      RequestBudget.Usage usage,
      long recordId,
      Supplier<ReadPosition> before,
      Supplier<ReadPosition> meanwhile,
      List<SourceRecord> out) {
    this.context = context;
    this.usage = usage;
    this.meanwhile = meanwhile;
    this.barrier = context.barrier().nextRecord(recordId, context.offsets().at(before, usage));
    this.out = out;
  }

  void add(MessageContent message) {
    if (latest != null) {
      emit(latest.message(), latest.offset());
    }
    latest = new Unfinished(message, context.offsets().at(meanwhile, usage));
  }

  /** Gives the last message the position after the record, and the state as it is now. */
  void finish(Supplier<ReadPosition> after) {
    if (latest != null) {
      emit(latest.message(), context.offsets().at(after, usage));
      latest = null;
    }
  }

  private void emit(MessageContent message, SegmentOffset offset) {
    out.add(message.withOffset(context.config().id(), barrier.guard(offset)));
  }
}
