package io.github.kintoneconnect.client;

import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.listing.ListedApp;
import java.time.Clock;
import java.util.List;
import java.util.function.Consumer;
import okhttp3.HttpUrl;
import okhttp3.Request;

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

  /**
   * A page of the apps that a user can view or add to, in an order that Kintone does not state. An
   * API token cannot list apps.
   *
   * @param ids up to 100 apps to ask for, or none for all
   */
  public List<ListedApp> listApps(Credentials credentials, List<Long> ids, int offset) {
    HttpUrl.Builder address =
        transport
            .url("/k/v1/apps.json")
            .newBuilder()
            .addQueryParameter("offset", Integer.toString(offset))
            .addQueryParameter("limit", Integer.toString(ListedApp.PAGE_SIZE));
    for (int i = 0; i < ids.size(); i++) {
      address.addQueryParameter("ids[" + i + "]", ids.get(i).toString());
    }
    Request request = new Request.Builder().url(address.build()).build();
    return transport.send(
        new KintoneCall("list the apps", KintoneCall.Kind.READ, 0, request),
        credentials,
        statistics -> {},
        (response, serverTime) -> ListedApp.allIn(JsonBodies.tree(response)));
  }

  /** Cancels the calls that are running and frees the connections. */
  @Override
  public void close() {
    transport.close();
  }
}
