package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.AppAccess;
import io.github.kintoneconnect.client.CallStatistics;
import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.sink.config.TopicRoute;
import java.util.List;
import java.util.function.Consumer;

/** A route's app, and the way to call it. Every call counts against that app's budget. */
public final class TargetApp {
  private final TopicRoute route;
  private final KintoneClient client;
  private final Consumer<CallStatistics> listener;
  private final RequestPermit permit;

  /** One instance, since it remembers whether Kintone takes bulkRequests. */
  private final KintoneApp app;

  public TargetApp(
      TopicRoute route,
      KintoneClient client,
      Consumer<CallStatistics> listener,
      RequestPermit permit) {
    this.route = route;
    this.client = client;
    this.listener = listener;
    this.permit = permit;
    this.app = client.app(route.app().access(), listener);
  }

  public TopicRoute route() {
    return route;
  }

  public RequestPermit permit() {
    return permit;
  }

  /** The app, for calls that do not count against the daily limit. */
  public KintoneApp app() {
    return app;
  }

  /** The app, for one counted call. */
  public KintoneApp forOneCall() {
    permit.acquire(1);
    return app;
  }

  /** A looked-up app, for one counted call. A lookup cannot leave its guest space. */
  public KintoneApp forOneCall(long lookedUpApp) {
    permit.acquire(1);
    AppAccess own = route.app().access();
    return client.app(new AppAccess(lookedUpApp, own.guestSpace(), own.credentials()), listener);
  }

  /** Sends the requests in one call, if the budget has room for them all. */
  public void write(List<WriteRequest> requests) {
    if (permit.acquire(requests.size()) < requests.size()) {
      throw new RequestPermit.DeniedException();
    }
    app.write(requests);
  }
}
