package io.github.kintoneconnect.webhook;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.UnrecoverableKeyException;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** Reads the key and certificates with which the port speaks HTTPS. */
final class ServerKeystore {
  private ServerKeystore() {}

  static SSLContext load(String location, String type, char[] password) {
    if (!List.of("PKCS12", "JKS").contains(type.toUpperCase(Locale.ROOT))) {
      throw new SettingException(
          WebhookSettings.KEYSTORE_TYPE,
          "Use PKCS12 or JKS. Convert PEM files with openssl pkcs12 -export.");
    }
    try (InputStream file = Files.newInputStream(readable(location))) {
      KeyStore store = KeyStore.getInstance(type);
      store.load(file, password);
      requirePrivateKey(store, location);
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(store, password);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), null, null);
      return context;
    } catch (IOException | GeneralSecurityException e) {
      if (e instanceof UnrecoverableKeyException
          || e.getCause() instanceof UnrecoverableKeyException) {
        throw new SettingException(
            WebhookSettings.KEYSTORE_PASSWORD,
            "The password does not open the keystore or its key. Both must have this password.");
      }
      throw unusable(
          location,
          "is not a " + type + " keystore. Convert PEM files with openssl pkcs12 -export.");
    }
  }

  private static Path readable(String location) {
    try {
      Path path = Path.of(location);
      if (Files.isRegularFile(path) && Files.isReadable(path)) {
        return path;
      }
    } catch (InvalidPathException e) {
      throw unusable(location, "is not a path. Give the keystore's path on the workers.");
    }
    throw unusable(
        location,
        "is missing or cannot be read. Put it on every worker, readable by the worker's user.");
  }

  private static void requirePrivateKey(KeyStore store, String location)
      throws GeneralSecurityException {
    for (String alias : Collections.list(store.aliases())) {
      if (store.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class)) {
        return;
      }
    }
    throw unusable(location, "holds no private key. Add the key of the server's certificate.");
  }

  private static SettingException unusable(String location, String problem) {
    return new SettingException(
        WebhookSettings.KEYSTORE_LOCATION, UserText.quote(location) + " " + problem);
  }
}
