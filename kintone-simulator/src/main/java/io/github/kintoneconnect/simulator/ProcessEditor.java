package io.github.kintoneconnect.simulator;

import java.util.List;

/**
 * Changes the actions and assignees of an app that has statuses. Each change raises the form's
 * revision.
 */
public final class ProcessEditor {
  private final DomainState domain;
  private final AppState app;

  ProcessEditor(DomainState domain, AppState app) {
    this.domain = domain;
    this.app = app;
  }

  /** Adds a {@code PRIMARY} action without a condition. */
  public ProcessEditor action(String name, String from, String to) {
    return action(ProcessAction.of(name, from, to));
  }

  public ProcessEditor action(ProcessAction action) {
    return change(
        () -> {
          requireStatus(action.from);
          requireStatus(action.to);
          QueryExecution.requireValid(domain, app, action.condition);
          app.process.actions.add(action);
        });
  }

  /** Removes every action that has this default name. */
  public ProcessEditor removeAction(String name) {
    return change(
        () -> {
          if (!app.process.actions.removeIf(action -> action.name.equals(name))) {
            throw new IllegalArgumentException("The app has no action " + name);
          }
        });
  }

  /** Sets who is assigned to records that enter a status. Nobody at first. */
  public ProcessEditor assignees(String status, AssigneeType type, ProcessEntity... entities) {
    return change(
        () -> {
          requireStatus(status);
          if (app.process.statuses.get(0).equals(status) && type != AssigneeType.ONE) {
            throw new IllegalArgumentException("The first status takes only the assignee type ONE");
          }
          app.process.ruleByStatus.put(
              status, new StoredProcessSettings.AssigneeRule(type, List.of(entities)));
        });
  }

  private void requireStatus(String status) {
    if (!app.process.statuses.contains(status)) {
      throw new IllegalArgumentException(
          "The app has no status " + status + "; it has " + app.process.statuses);
    }
  }

  private ProcessEditor change(Runnable change) {
    new FormEditor(domain, app).changeSetting(change);
    return this;
  }
}
