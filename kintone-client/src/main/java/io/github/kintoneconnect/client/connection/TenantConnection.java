package io.github.kintoneconnect.client.connection;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How to reach a tenant.
 *
 * @param basicAuth for a domain that asks for Basic authentication before Kintone's own
 * @param timeout the limit on one call, files excepted
 */
public record TenantConnection(
    BaseUrl baseUrl,
    @Nullable UserLogin basicAuth,
    TlsCertificates tls,
    @Nullable HttpProxy proxy,
    Duration timeout) {
  /** A bulkRequest of 2,000 updates takes about 48 s on a quiet tenant. */
  public static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(2);

  public TenantConnection {
    if (proxy != null && !baseUrl.isHttps()) {
      throw new IllegalArgumentException(
          "A proxy would see the credentials of plain HTTP calls. Use an https base URL, or no proxy.");
    }
  }

  public static TenantConnection to(BaseUrl baseUrl) {
    return new TenantConnection(baseUrl, null, TlsCertificates.DEFAULT, null, DEFAULT_TIMEOUT);
  }
}
