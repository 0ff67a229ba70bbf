package io.github.kintoneconnect.cluster;

/** Something in the local cluster did not start, answer or happen in time. */
public class ClusterException extends RuntimeException {
  public ClusterException(String message) {
    super(message);
  }

  ClusterException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Keeps the thread's interrupt flag set, for callers further up. */
  static ClusterException interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new ClusterException("Interrupted while waiting for the local cluster", cause);
  }
}
