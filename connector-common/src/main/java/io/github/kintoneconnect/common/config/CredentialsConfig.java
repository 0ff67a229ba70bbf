package io.github.kintoneconnect.common.config;

import static io.github.kintoneconnect.common.config.CommonSettings.API_TOKEN;
import static io.github.kintoneconnect.common.config.CommonSettings.BASIC_USERNAME;
import static io.github.kintoneconnect.common.config.CommonSettings.OAUTH_CLIENT_ID;
import static io.github.kintoneconnect.common.config.CommonSettings.OAUTH_CLIENT_SECRET;
import static io.github.kintoneconnect.common.config.CommonSettings.OAUTH_REFRESH_TOKEN;
import static io.github.kintoneconnect.common.config.CommonSettings.PASSWORD;
import static io.github.kintoneconnect.common.config.CommonSettings.USERNAME;

import io.github.kintoneconnect.client.connection.Credentials;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the settings that say who the connector is to Kintone. */
final class CredentialsConfig {
  private CredentialsConfig() {}

  /** The connector's credentials. There are none if every app brings its own token. */
  static Optional<Credentials> shared(SettingValues values) {
    List<String> kinds =
        Stream.of(API_TOKEN, USERNAME, OAUTH_CLIENT_ID).filter(values::has).toList();
    if (kinds.size() > 1) {
      throw new SettingException(
          kinds.get(1),
          "This clashes with "
              + kinds.get(0)
              + ", and Kintone would silently ignore one of them. Keep one way to authenticate.");
    }
    values.requireTogether(List.of(OAUTH_CLIENT_ID, OAUTH_CLIENT_SECRET, OAUTH_REFRESH_TOKEN));
    if (values.has(OAUTH_CLIENT_ID) && values.has(BASIC_USERNAME)) {
      throw new SettingException(
          BASIC_USERNAME,
          "Basic authentication and OAuth both need the Authorization header. Remove one of them.");
    }
    Optional<Credentials> user =
        values.login(USERNAME, PASSWORD).map(Credentials.UserPassword::new);
    return user.or(() -> oauth(values)).or(() -> tokens(values, API_TOKEN));
  }

  static Optional<Credentials> tokens(SettingValues values, String setting) {
    return values
        .text(setting)
        .map(list -> SettingException.blaming(setting, () -> Credentials.ApiTokens.parse(list)));
  }

  private static Optional<Credentials> oauth(SettingValues values) {
    return values
        .login(OAUTH_CLIENT_ID, OAUTH_CLIENT_SECRET)
        .map(
            client ->
                new Credentials.OAuth(client, values.secret(OAUTH_REFRESH_TOKEN).orElseThrow()));
  }
}
