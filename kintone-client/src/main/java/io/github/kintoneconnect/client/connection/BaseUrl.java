package io.github.kintoneconnect.client.connection;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/** A tenant's address: HTTPS, or plain HTTP to loopback, with any path prefix of a gateway. */
public final class BaseUrl {
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost|::1|127(\\.(25[0-5]|2[0-4]\\d|1?\\d?\\d)){3}");
  private static final Pattern KINTONE_PAGE =
      Pattern.compile(
          "(?<prefix>.*?)/k(?:/m)?(?:/guest/(?<space>\\d+))?(?:/m)?(?:/(?<app>\\d+))?(?:/.*)?");

  private final HttpUrl url;

  private BaseUrl(HttpUrl url) {
    this.url = url;
  }

  /**
   * Reads an address as people write it.
   *
   * @throws PastedPageException if it is the address of a page inside Kintone
   * @throws IllegalArgumentException with the fix, and without the text, which may hold a password
   */
  public static BaseUrl parse(String text) {
    String address = text.strip();
    HttpUrl url = HttpUrl.parse(address.contains("://") ? address : "https://" + address);
    if (url == null) {
      throw new IllegalArgumentException(
          "This is not a web address. Use one like https://example.cybozu.com");
    }
    if (!url.username().isEmpty() || !url.password().isEmpty()) {
      throw new IllegalArgumentException(
          "Take the user name and password out of the address, and use the Basic authentication settings.");
    }
    if (!url.isHttps() && !LOOPBACK.matcher(url.host()).matches()) {
      throw new IllegalArgumentException(
          "Plain HTTP would expose the credentials, so it is allowed to loopback only. Use https://"
              + url.host());
    }
    Matcher page = KINTONE_PAGE.matcher(url.encodedPath());
    if (page.matches()) {
      throw new PastedPageException(
          withPath(url, page.group("prefix")), page.group("app"), page.group("space"));
    }
    return withPath(url, url.encodedPath());
  }

  private static BaseUrl withPath(HttpUrl url, String path) {
    return new BaseUrl(
        url.newBuilder()
            .encodedPath(path.replaceFirst("(?<!/)/*+$", "/"))
            .query(null)
            .fragment(null)
            .build());
  }

  public boolean isHttps() {
    return url.isHttps();
  }

  /** The address of a path, such as {@code /k/v1/records.json}, below any prefix. */
  public String resolve(String path) {
    return this + path;
  }

  /** The one spelling of this address, with no trailing slash. */
  @Override
  public String toString() {
    String text = url.toString();
    return text.substring(0, text.length() - 1);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BaseUrl that && url.equals(that.url);
  }

  @Override
  public int hashCode() {
    return url.hashCode();
  }
}
