package io.github.kintoneconnect.client.connection;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The address of a page in Kintone was given where the tenant's address belongs. */
public final class PastedPageException extends IllegalArgumentException {
  private final BaseUrl baseUrl;
  private final @Nullable String app;
  private final @Nullable String guestSpace;

  PastedPageException(BaseUrl baseUrl, @Nullable String app, @Nullable String guestSpace) {
    super(
        "This is the address of a page in Kintone. Use "
            + baseUrl
            + " as the base URL"
            + (app == null ? "" : ", " + app + " as the app id")
            + (guestSpace == null ? "" : ", " + guestSpace + " as the guest space id")
            + ".");
    this.baseUrl = baseUrl;
    this.app = app;
    this.guestSpace = guestSpace;
  }

  public BaseUrl baseUrl() {
    return baseUrl;
  }

  public Optional<String> app() {
    return Optional.ofNullable(app);
  }

  public Optional<String> guestSpace() {
    return Optional.ofNullable(guestSpace);
  }
}
