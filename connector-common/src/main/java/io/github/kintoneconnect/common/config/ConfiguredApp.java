package io.github.kintoneconnect.common.config;

import io.github.kintoneconnect.client.AppAccess;

/**
 * An app with its credentials, and the settings that they came from.
 *
 * @param appSetting the setting that names the app
 */
public record ConfiguredApp(
    AppAccess access,
    String appSetting,
    String credentialsSetting,
    String guestSpaceSetting,
    AppFailureMode failureMode) {
  public long id() {
    return access.app();
  }
}
