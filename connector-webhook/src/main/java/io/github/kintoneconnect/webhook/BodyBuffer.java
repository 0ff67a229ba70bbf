package io.github.kintoneconnect.webhook;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Semaphore;

/** One request's body. It grows as bytes arrive, out of an allowance that all requests share. */
final class BodyBuffer {
  static final int MAX_BYTES = 2 * 1024 * 1024;

  private final Semaphore allowance;
  private byte[] bytes = new byte[0];
  private int size;
  private boolean released;

  BodyBuffer(Semaphore allowance) {
    this.allowance = allowance;
  }

  /** Takes the bytes, or tells why not. Once it is released, it ignores them. */
  synchronized Optional<CallOutcome> append(ByteBuffer more) {
    if (released) {
      return Optional.empty();
    }
    int needed = size + more.remaining();
    if (needed > MAX_BYTES) {
      return Optional.of(CallOutcome.BODY_TOO_LARGE);
    }
    if (needed > bytes.length) {
      int grown = Math.min(MAX_BYTES, Math.max(needed, 2 * bytes.length));
      if (!allowance.tryAcquire(grown - bytes.length)) {
        return Optional.of(CallOutcome.QUEUE_FULL);
      }
      bytes = Arrays.copyOf(bytes, grown);
    }
    more.get(bytes, size, more.remaining());
    size = needed;
    return Optional.empty();
  }

  /** Gives up the body, and returns its share of the allowance. */
  synchronized ByteBuffer release() {
    ByteBuffer body = ByteBuffer.wrap(bytes, 0, size);
    allowance.release(bytes.length);
    bytes = new byte[0];
    size = 0;
    released = true;
    return body;
  }
}
