package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.AppAccess;
import io.github.kintoneconnect.client.CallStatistics;
import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.sink.config.TopicRoute;
import java.util.function.Consumer;

/** A route's app, and the way to call it. Every call counts against that app's budget. */
public record TargetApp(
    TopicRoute route, KintoneClient client, Consumer<CallStatistics> listener, RequestPermit gate) {
  KintoneApp app() {
    return client.app(route.app().access(), listener);
  }

  /** The app, for one counted call. */
  KintoneApp admitted() {
    gate.admit(1);
    return app();
  }

  /** A looked-up app, for one counted call. A lookup cannot leave its guest space. */
  KintoneApp admitted(long lookedUpApp) {
    gate.admit(1);
    AppAccess own = route.app().access();
    return client.app(new AppAccess(lookedUpApp, own.guestSpace(), own.credentials()), listener);
  }
}
