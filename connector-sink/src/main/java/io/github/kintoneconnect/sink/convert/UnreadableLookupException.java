package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.sink.config.TopicRoute;

/** An event fills a lookup whose app the credentials cannot read. The event is not to blame. */
public final class UnreadableLookupException extends RuntimeException {
  public UnreadableLookupException(String code) {
    super(
        "The lookup "
            + UserText.quote(code)
            + " reads an app that these credentials cannot view, so Kintone would refuse every value."
            + " Add that app's API token after a comma, or let the user view it.");
  }

  /** The mistake, on the setting that holds the route's credentials. */
  public SettingException blame(TopicRoute route) {
    return new SettingException(route.app().credentialsSetting(), String.valueOf(getMessage()));
  }
}
