package io.github.kintoneconnect.source.config;

import static io.github.kintoneconnect.common.config.CommonSettings.parsedBy;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.BOOLEAN;
import static org.apache.kafka.common.config.ConfigDef.Type.DOUBLE;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingGroup;
import io.github.kintoneconnect.source.comments.CommentAllowance;
import java.time.Duration;
import java.util.Optional;

/**
 * Where an app's comments go, and what they may cost.
 *
 * @param setting the one that turned them on
 */
public record CommentsConfig(String topic, CommentAllowance allowance, String setting) {
  static final String ENABLED = "comments.enabled";
  static final String BUDGET_SHARE = "comments.budget.share";

  static void define(SettingGroup group) {
    group
        .add(
            ENABLED,
            "Read comments",
            BOOLEAN,
            false,
            null,
            MEDIUM,
            "Sends each record's comments to the topic `APP_TOPIC.comments`, at one request for each record and ten comments. An app can have its own `kintone.app.ID.comments.enabled`.")
        .add(
            BUDGET_SHARE,
            "Comments' share of the budget",
            DOUBLE,
            0.25,
            parsedBy("(0,...,1]", (name, value) -> share(name, value.toString())),
            LOW,
            "The most of `kintone.daily.request.budget` that comments take. Four fifths of it go to the walk over all records, and records always come first. An app can have its own `kintone.app.ID.comments.budget.share`.");
  }

  /** Empty if the app's comments are not read. */
  static Optional<CommentsConfig> of(
      PerAppValues own, String appTopic, int dailyBudget, Duration pollInterval) {
    String setting = own.setting(ENABLED);
    String enabled = own.text(ENABLED).orElse("false");
    double share = share(own.setting(BUDGET_SHARE), own.text(BUDGET_SHARE).orElse(""));
    if (enabled.equalsIgnoreCase("false")) {
      return Optional.empty();
    }
    if (!enabled.equalsIgnoreCase("true")) {
      throw new SettingException(setting, UserText.quote(enabled) + " is neither true nor false.");
    }
    return Optional.of(
        new CommentsConfig(
            AppSettings.checkedTopic(setting, appTopic + ".comments"),
            new CommentAllowance(dailyBudget, share, pollInterval),
            setting));
  }

  public SettingException turnedOffIn(long app) {
    return new SettingException(
        setting,
        "Comments are turned off in app "
            + app
            + ". Turn them on in its advanced settings, or set "
            + AppSettings.prefix(app)
            + ENABLED
            + "=false.");
  }

  /** The mistake of sending something else to this topic too. */
  public SettingException clashWith(String other, String fix) {
    return new SettingException(
        setting,
        "Comments would go to "
            + UserText.quote(topic)
            + ", which is also the topic of "
            + other
            + ". "
            + fix);
  }

  private static double share(String setting, String text) {
    double share;
    try {
      share = Double.parseDouble(text);
    } catch (NumberFormatException e) {
      share = Double.NaN;
    }
    if (share > 0 && share <= 1) {
      return share;
    }
    throw new SettingException(
        setting, "Use a share above 0 and up to 1, such as 0.25 for a quarter of the budget.");
  }
}
