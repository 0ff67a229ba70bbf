package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.common.config.ConfiguredApp;
import io.github.kintoneconnect.source.plan.ReadPlanSettings;
import java.util.Optional;

/**
 * Everything that the settings say about one app.
 *
 * @param discovered whether it is read because of {@code kintone.apps=*}
 */
public record AppConfig(
    ConfiguredApp app,
    boolean discovered,
    String topic,
    RecordSelection selection,
    ReadPlanSettings readPlan,
    int snapshotThreads,
    MessageFormat format,
    MessageSizeLimit sizeLimit,
    Optional<CommentsConfig> comments,
    HeartbeatConfig heartbeats) {
  public long id() {
    return app.id();
  }

  /** The setting with which an operator confirms held deletions. */
  public String confirmSetting() {
    return AppSettings.prefix(id()) + AppSettings.DELETES_CONFIRM;
  }
}
