package io.github.kintoneconnect.cluster;

import java.util.List;

/** What a child JVM's compiler and collector are chosen for. */
public enum JvmTuning {
  /** C1 only and the serial collector: the least CPU over a short life. */
  QUICK_START,
  /** The JVM's full compiler and G1, as in production: for benchmarks. */
  THROUGHPUT;

  List<String> flags() {
    return switch (this) {
      case QUICK_START -> List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
      case THROUGHPUT -> List.of("-XX:+UseG1GC");
    };
  }
}
