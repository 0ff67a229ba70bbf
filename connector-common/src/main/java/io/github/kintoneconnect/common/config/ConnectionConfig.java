package io.github.kintoneconnect.common.config;

import static io.github.kintoneconnect.common.config.CommonSettings.BASE_URL;
import static io.github.kintoneconnect.common.config.CommonSettings.BASIC_PASSWORD;
import static io.github.kintoneconnect.common.config.CommonSettings.BASIC_USERNAME;
import static io.github.kintoneconnect.common.config.CommonSettings.KEYSTORE_LOCATION;
import static io.github.kintoneconnect.common.config.CommonSettings.KEYSTORE_PASSWORD;
import static io.github.kintoneconnect.common.config.CommonSettings.PROXY_HOST;
import static io.github.kintoneconnect.common.config.CommonSettings.PROXY_PASSWORD;
import static io.github.kintoneconnect.common.config.CommonSettings.PROXY_PORT;
import static io.github.kintoneconnect.common.config.CommonSettings.PROXY_USERNAME;
import static io.github.kintoneconnect.common.config.CommonSettings.REQUEST_TIMEOUT_MS;
import static io.github.kintoneconnect.common.config.CommonSettings.TRUSTSTORE_LOCATION;
import static io.github.kintoneconnect.common.config.CommonSettings.TRUSTSTORE_PASSWORD;

import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.connection.HttpProxy;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.connection.TlsCertificates;
import io.github.kintoneconnect.client.connection.UserLogin;
import java.nio.file.Path;
import java.security.UnrecoverableKeyException;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.AbstractConfig;
import org.jspecify.annotations.Nullable;

/** Reads the settings that say how a tenant is reached. */
final class ConnectionConfig {
  private static final Pattern HOST =
      Pattern.compile("[\\w.-]+|\\[?[0-9a-fA-F]*:[0-9a-fA-F]*:[0-9a-fA-F:]*]?");

  private ConnectionConfig() {}

  static TenantConnection read(AbstractConfig config, SettingValues values) {
    String address =
        values
            .text(BASE_URL)
            .orElseThrow(
                () ->
                    new SettingException(
                        BASE_URL, "Set the tenant's address, such as https://example.cybozu.com"));
    BaseUrl baseUrl = SettingException.blaming(BASE_URL, () -> BaseUrl.parse(address));
    UserLogin basicAuth = values.login(BASIC_USERNAME, BASIC_PASSWORD).orElse(null);
    TlsCertificates tls = withTrustStore(withClientCertificate(values), values);
    HttpProxy proxy = proxy(config, values);
    Duration timeout = Duration.ofMillis(config.getInt(REQUEST_TIMEOUT_MS));
    return SettingException.blaming(
        PROXY_HOST, () -> new TenantConnection(baseUrl, basicAuth, tls, proxy, timeout));
  }

  private static TlsCertificates withClientCertificate(SettingValues values) {
    values.requireTogether(List.of(KEYSTORE_LOCATION, KEYSTORE_PASSWORD));
    return withFile(
        TlsCertificates.DEFAULT,
        values,
        KEYSTORE_LOCATION,
        KEYSTORE_PASSWORD,
        file ->
            TlsCertificates.DEFAULT.withClientCertificate(
                file, values.secret(KEYSTORE_PASSWORD).orElseThrow()));
  }

  private static TlsCertificates withTrustStore(TlsCertificates tls, SettingValues values) {
    values.require(TRUSTSTORE_LOCATION, TRUSTSTORE_PASSWORD);
    return withFile(
        tls,
        values,
        TRUSTSTORE_LOCATION,
        TRUSTSTORE_PASSWORD,
        file -> tls.withTrustStore(file, values.secret(TRUSTSTORE_PASSWORD).orElse(null)));
  }

  private static TlsCertificates withFile(
      TlsCertificates unset,
      SettingValues values,
      String location,
      String password,
      Function<Path, TlsCertificates> load) {
    try {
      return values.text(location).map(Path::of).map(load).orElse(unset);
    } catch (IllegalArgumentException e) {
      // KeyStore.load reports a wrong password as an IOException with this cause.
      boolean wrongPassword =
          e.getCause() != null && e.getCause().getCause() instanceof UnrecoverableKeyException;
      throw new SettingException(
          wrongPassword ? password : location, String.valueOf(e.getMessage()));
    }
  }

  private static @Nullable HttpProxy proxy(AbstractConfig config, SettingValues values) {
    UserLogin login = values.login(PROXY_USERNAME, PROXY_PASSWORD).orElse(null);
    values.require(PROXY_HOST, PROXY_USERNAME);
    String host = values.text(PROXY_HOST).orElse(null);
    if (host == null) {
      return null;
    }
    if (!HOST.matcher(host).matches()) {
      throw new SettingException(
          PROXY_HOST,
          "Give the host name alone, such as proxy.example.com. The port goes in "
              + PROXY_PORT
              + ", and a login in "
              + PROXY_USERNAME
              + " and "
              + PROXY_PASSWORD
              + ".");
    }
    return new HttpProxy(host, config.getInt(PROXY_PORT), login);
  }
}
