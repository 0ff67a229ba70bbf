package io.github.kintoneconnect.simulator;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.NavigableMap;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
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
  final NavigableMap<Long, AppState> apps = new ConcurrentSkipListMap<>();
  final UndocumentedBehaviour undocumented = new UndocumentedBehaviour();
  final WebhookDelivery webhooks;

  /** The only apps in which a commit can fall due. */
  final Set<AppState> appsWithLateCommits = new HashSet<>();

  volatile String baseUrl = "";
  volatile ZoneId zone = ZoneOffset.UTC;
  private long lastTableRowId = 1000;

  DomainState(SimulatorClock clock) {
    this.clock = clock;
    this.accounts = new Accounts(clock);
    this.webhooks = new WebhookDelivery(clock);
  }

  /** Runs under the lock, once the delayed commits that are due have become visible. */
  <T> T locked(Supplier<T> work) {
    try {
      synchronized (this) {
        Instant now = clock.instant();
        appsWithLateCommits.forEach(app -> app.store.commitDue(now));
        return work.get();
      }
    } finally {
      if (!Thread.holdsLock(this)) {
        webhooks.deliverDue();
      }
    }
  }

  void run(Runnable work) {
    locked(
        () -> {
          work.run();
          return true;
        });
  }

  synchronized AppState create(AppSpec spec) {
    long id = spec.id > 0 ? spec.id : apps.isEmpty() ? 1 : apps.lastKey() + 1;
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
