package io.github.kintoneconnect.client;

import io.github.kintoneconnect.client.connection.TenantConnection;
import java.time.Clock;
import java.util.function.Consumer;

/** The connections to one tenant. It is safe to share between threads. */
public final class KintoneClient implements AutoCloseable {
  private final HttpTransport transport;

  public KintoneClient(TenantConnection connection, String userAgent, Clock clock) {
    this.transport = new HttpTransport(connection, userAgent, clock);
  }

  /** The calls on one app. The listener hears of each, on the calling thread. */
  public KintoneApp app(AppAccess access, Consumer<CallStatistics> listener) {
    return new HttpKintoneApp(transport, access, listener);
  }

  /** Cancels the calls that are running and frees the connections. */
  @Override
  public void close() {
    transport.close();
  }
}
