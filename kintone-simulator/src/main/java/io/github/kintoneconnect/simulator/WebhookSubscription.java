package io.github.kintoneconnect.simulator;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** One webhook in an app's settings. */
public final class WebhookSubscription {
  private static final int MAX_PER_APP = 10;

  final Consumer<String> receiver;
  private final AppState app;
  private final Set<WebhookEvent> events;

  private WebhookSubscription(AppState app, Consumer<String> receiver, WebhookEvent... events) {
    this.app = app;
    this.receiver = receiver;
    this.events = Set.copyOf(List.of(events.length == 0 ? WebhookEvent.values() : events));
  }

  static WebhookSubscription add(AppState app, Consumer<String> receiver, WebhookEvent... events) {
    if (app.webhooks.size() >= MAX_PER_APP) {
      throw new IllegalStateException("An app takes at most " + MAX_PER_APP + " webhooks");
    }
    var subscription = new WebhookSubscription(app, receiver, events);
    app.webhooks.add(subscription);
    return subscription;
  }

  /** Deletes the webhook. Notifications that are on their way still arrive. */
  public void remove() {
    app.webhooks.remove(this);
  }

  boolean wants(WebhookEvent event) {
    return events.contains(event);
  }
}
