package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.common.config.ConfiguredApp;
import io.github.kintoneconnect.source.plan.ReadPlanSettings;

/** Everything that the settings say about one app. */
public record AppConfig(
    ConfiguredApp app,
    String topic,
    RecordSelection selection,
    ReadPlanSettings rules,
    MessageFormat format) {
  public long id() {
    return app.id();
  }

  /** The setting with which an operator lets held-back deletions through. */
  public String confirmSetting() {
    return AppSettings.prefix(id()) + AppSettings.DELETES_CONFIRM;
  }
}
