package io.github.kintoneconnect.common.config;

import io.github.kintoneconnect.client.text.UserText;
import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** App and space ids as people type them. */
public final class IdSettings {
  private static final Pattern ID = Pattern.compile("0*[1-9][0-9]{0,17}");
  private static final Pattern APP_ADDRESS =
      Pattern.compile("/k/(?:m/)?(?:guest/(\\d+)/)?(\\d+)(?:[/?#]|$)");

  private IdSettings() {}

  /** Reads an id, with any spaces around it and full-width digits. */
  public static long parse(String setting, String text) {
    String digits = Normalizer.normalize(text, Normalizer.Form.NFKC).strip();
    if (ID.matcher(digits).matches()) {
      return Long.parseLong(digits);
    }
    Matcher address = APP_ADDRESS.matcher(digits);
    if (address.find()) {
      String space =
          address.group(1) == null ? "" : ", and " + address.group(1) + " as the guest space id";
      throw new SettingException(
          setting,
          "This is an app's address. Use " + address.group(2) + " as the app id" + space + ".");
    }
    throw new SettingException(
        setting,
        UserText.quote(text)
            + " is not an id. An app's address ends in /k/APP_ID/, or in /k/guest/SPACE_ID/APP_ID/.");
  }
}
