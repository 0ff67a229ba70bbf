package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.process.ProcessSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.validation.AppFindings;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TopicRoute;
import java.util.List;
import java.util.Objects;

/** Checks that an app's process can be driven, by reading only. */
public final class StatusValidator {
  private StatusValidator() {}

  public static void check(TopicRoute route, KintoneApp app, AppFindings findings) {
    ProcessSettings process = app.processSettings(ProcessSettings.Language.DEFAULT);
    requireEnabled(route, process);
    List<String> needingAssignee =
        new Workflow(process, process)
            .actions().stream()
                .map(WorkflowAction::to)
                .filter(WorkflowStatus::needsAssignee)
                .map(WorkflowStatus::quoted)
                .distinct()
                .toList();
    String setting = route.setting(SinkSettings.STATUS_FIELD);
    if (process.actions().isEmpty()) {
      findings.warn(
          ConfigWarning.of(
              setting,
              "The process of app "
                  + app.id()
                  + " has no action, so no status can be changed. Add actions to it."));
    } else if (!needingAssignee.isEmpty()
        && Objects.requireNonNull(route.status()).assigneeField() == null) {
      findings.warn(
          ConfigWarning.of(
              setting,
              "A record of app "
                  + app.id()
                  + " needs an assignee to enter "
                  + String.join(", ", needingAssignee)
                  + ", so events that lead there will be rejected. Set status.assignee.field."));
    }
  }

  static void requireEnabled(TopicRoute route, ProcessSettings process) {
    if (!process.enabled() || process.statuses().isEmpty()) {
      throw new SettingException(
          route.setting(SinkSettings.STATUS_FIELD),
          "Process management is off in app "
              + route.app().id()
              + ". "
              + FailureReason.PROCESS_OFF.advice());
    }
  }
}
