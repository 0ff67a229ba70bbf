package io.github.kintoneconnect.sink.comment;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TopicRoute;
import java.util.List;

/** Checks that an app takes comments, by reading only. */
public final class CommentValidator {
  private CommentValidator() {}

  /** Kintone's settings do not say whether comments are on, but a read of any record's does. */
  public static void check(TopicRoute route, KintoneApp app) {
    List<KintoneRecord> records = app.records(Query.where(null).idsOnly().limitedTo(1)).records();
    try {
      app.comments(records.isEmpty() ? 1 : records.get(0).id(), 0);
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.COMMENTS_OFF) {
        throw new SettingException(
            route.setting(SinkSettings.WRITE_MODE),
            "Comments are off in app " + app.id() + ". " + e.reason().advice());
      } else if (!CommentWriter.recordIsOutOfReach(e)) {
        throw e;
      }
    }
  }
}
