package io.github.kintoneconnect.simulator;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes to any number of apps that all take effect, or none. It runs under the domain's lock. */
final class WriteTransaction {
  private record Write(AppState app, long id) {}

  final DomainState domain;
  final AuthenticatedCaller caller;
  final Instant now;

  /** Whether the writes from here on fire webhooks, as a person's and a single-record call's do. */
  boolean firesWebhooks;

  private final Instant due;
  private final List<WebhookBody> events = new ArrayList<>();
  private final List<Write> writes = new ArrayList<>();
  private final Deque<Runnable> undo = new ArrayDeque<>();

  private WriteTransaction(DomainState domain, AuthenticatedCaller caller, Duration delay) {
    this.domain = domain;
    this.caller = caller;
    now = domain.clock.instant();
    due = now.plus(delay);
  }

  /** Runs the work, whose writes are stamped now and become visible after the delay. */
  static <T> T run(
      DomainState domain,
      AuthenticatedCaller caller,
      Duration delay,
      Function<WriteTransaction, T> work) {
    return domain.locked(
        () -> {
          var transaction = new WriteTransaction(domain, caller, delay);
          try {
            T result = work.apply(transaction);
            transaction.writes.forEach(
                write -> write.app().store.commit(write.id(), transaction.now));
            transaction.events.forEach(domain.webhooks::fire);
            return result;
          } catch (RuntimeException e) {
            transaction.undo.forEach(Runnable::run);
            throw e;
          }
        });
  }

  StoredRecord save(AppState app, StoredRecord row) {
    return save(
        app,
        row,
        app.store.latest(row.id) == null ? WebhookEvent.ADD_RECORD : WebhookEvent.UPDATE_RECORD);
  }

  StoredRecord save(AppState app, StoredRecord row, WebhookEvent event) {
    stage(app, row.id, row);
    fireOnSuccess(WebhookBody.ofSave(domain, app, event, row));
    return row;
  }

  void delete(AppState app, long id) {
    stage(app, id, null);
    fireOnSuccess(WebhookBody.ofDeletion(domain, app, id, caller.login(), now));
  }

  void fireOnSuccess(WebhookBody event) {
    if (firesWebhooks) {
      events.add(event);
    }
  }

  void onRollback(Runnable action) {
    undo.push(action);
  }

  /** Saves or, without a row, deletes a record, and fires no webhook. */
  void stage(AppState app, long id, @Nullable StoredRecord row) {
    app.store.stage(id, row, due);
    if (due.isAfter(now)) {
      domain.appsWithLateCommits.add(app);
    }
    writes.add(new Write(app, id));
    onRollback(() -> app.store.unstage(id));
  }
}
