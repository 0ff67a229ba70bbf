package io.github.kintoneconnect.client.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.client.text.UserText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Collections;
import java.util.function.BiConsumer;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** A client certificate, and certificates to trust in place of the JVM's. Both are optional. */
public final class TlsCertificates {
  public static final TlsCertificates DEFAULT = new TlsCertificates(null, null);

  private final KeyManager @Nullable [] identity;
  private final @Nullable KeyStore trusted;

  private TlsCertificates(KeyManager @Nullable [] identity, @Nullable KeyStore trusted) {
    this.identity = identity;
    this.trusted = trusted;
  }

  /** Adds the PKCS#12 file that the domain's administrator issued. */
  public TlsCertificates withClientCertificate(Path file, Secret password) {
    try {
      KeyStore store = load(read(file), password);
      boolean hasKey = false;
      for (String alias : Collections.list(store.aliases())) {
        hasKey |= store.isKeyEntry(alias);
      }
      if (!hasKey) {
        throw new IOException("it holds no private key");
      }
      KeyManagerFactory factory =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      factory.init(store, password.value().toCharArray());
      return new TlsCertificates(factory.getKeyManagers(), trusted);
    } catch (IOException | GeneralSecurityException e) {
      throw unreadable(file, "a PKCS#12 (.pfx) file", e);
    }
  }

  /** Trusts the certificates in a PEM, PKCS#12 or JKS file. */
  public TlsCertificates withTrustStore(Path file, @Nullable Secret password) {
    try {
      byte[] bytes = read(file);
      KeyStore store =
          new String(bytes, UTF_8).contains("-----BEGIN CERTIFICATE")
              ? fromPem(bytes)
              : load(bytes, password);
      if (store.size() == 0) {
        throw new IOException("it shows no certificate");
      }
      return new TlsCertificates(identity, store);
    } catch (IOException | GeneralSecurityException e) {
      throw unreadable(file, "a PEM, PKCS#12 or JKS file", e);
    }
  }

  /** Hands the socket factory and its trust manager to an HTTP client, unless the JVM's will do. */
  public void configure(BiConsumer<SSLSocketFactory, X509TrustManager> client) {
    if (identity == null && trusted == null) {
      return;
    }
    try {
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(trusted);
      TrustManager[] trust = factory.getTrustManagers();
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(identity, trust, null);
      client.accept(context.getSocketFactory(), (X509TrustManager) trust[0]);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM cannot set up TLS: " + e.getMessage(), e);
    }
  }

  private static byte[] read(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new NoSuchFileException("there is no such file");
    }
    return Files.readAllBytes(file);
  }

  /** The JDK's PKCS#12 store reads JKS files too. */
  private static KeyStore load(byte[] bytes, @Nullable Secret password)
      throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(
        new ByteArrayInputStream(bytes), password == null ? null : password.value().toCharArray());
    return store;
  }

  private static KeyStore fromPem(byte[] bytes) throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    for (Certificate certificate :
        CertificateFactory.getInstance("X.509")
            .generateCertificates(new ByteArrayInputStream(bytes))) {
      store.setCertificateEntry("trusted-" + store.size(), certificate);
    }
    return store;
  }

  private static IllegalArgumentException unreadable(Path file, String expected, Exception cause) {
    return new IllegalArgumentException(
        "Cannot use "
            + UserText.quote(file.toString())
            + ": "
            + cause.getMessage()
            + ". It must be "
            + expected
            + " that every worker can read, with its password.",
        cause);
  }
}
