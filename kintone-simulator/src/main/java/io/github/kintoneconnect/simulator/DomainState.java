package io.github.kintoneconnect.simulator;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Everything that one Kintone domain holds. One lock guards its apps and files, so transactions are
 * serial.
 */
final class DomainState {
  final SimulatorClock clock;
  final Accounts accounts;
  final FileStore files = new FileStore();
  final Map<Long, AppState> apps = new ConcurrentHashMap<>();
  volatile ZoneId zone = ZoneOffset.UTC;
  private long lastTableRowId = 1000;

  DomainState(SimulatorClock clock) {
    this.clock = clock;
    this.accounts = new Accounts(clock);
  }

  /** Runs under the lock, once the delayed commits that are due have become visible. */
  synchronized <T> T locked(Supplier<T> work) {
    Instant now = clock.instant();
    apps.values().forEach(app -> app.store.commitDue(now));
    return work.get();
  }

  void run(Runnable work) {
    locked(
        () -> {
          work.run();
          return true;
        });
  }

  synchronized AppState create(AppSpec spec) {
    long id = spec.id > 0 ? spec.id : apps.keySet().stream().max(Long::compare).orElse(0L) + 1;
    if (apps.containsKey(id)) {
      throw new IllegalArgumentException("The app id " + id + " is taken");
    }
    var app = new AppState(id, spec, clock.instant(), files);
    apps.put(id, app);
    return app;
  }

  @Nullable AppState find(long id) {
    AppState app = apps.get(id);
    return app == null || app.deleted ? null : app;
  }

  String nextTableRowId() {
    return Long.toString(++lastTableRowId);
  }
}
