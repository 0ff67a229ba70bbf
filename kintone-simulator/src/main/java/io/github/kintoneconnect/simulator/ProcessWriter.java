package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.UndocumentedBehaviour.UnknownRefusal;
import java.util.List;

/** Moves records through an app's process, by its rules. */
final class ProcessWriter {
  private static final int REVISIONS_OF_AN_ACTION = 2;

  private final WriteTransaction transaction;
  private final DomainState domain;
  private final AppState app;
  private final String actor;

  ProcessWriter(WriteTransaction transaction, AppState app) {
    this.transaction = transaction;
    this.domain = transaction.domain;
    this.app = app;
    this.actor = transaction.caller.login();
  }

  void requireEnabled() {
    if (!app.form.system(FieldType.STATUS).enabled) {
      throw ErrorCode.GAIA_ST02.refusal();
    }
  }

  /** Takes the action that has this name in the language. An empty assignee is none. */
  StoredRecord takeAction(StoredRecord row, String name, String language, String assignee) {
    requireEnabled();
    ProcessAction action = findAction(row, name, language);
    List<String> assigned = assigneesOf(row);
    requireAllowed(action, row, assigned);
    List<String> next = nextAssignees(row, action.to, assignee);
    boolean othersMustAct =
        action.executors == null
            && app.process.ruleOf(action.from).type() == AssigneeType.ALL
            && assigned.size() > 1;
    return othersMustAct
        ? setStatus(
            row, action.from, assigned.stream().filter(login -> !login.equals(actor)).toList())
        : setStatus(row, action.to, next);
  }

  /** Saves what an action leads to, whatever the rules. */
  StoredRecord setStatus(StoredRecord row, String status, List<String> assignees) {
    List<Object> cells = row.cells();
    StoredValues.set(cells, app.form.system(FieldType.STATUS).slot, status);
    return transaction.save(
        app, revised(row, cells, assignees, REVISIONS_OF_AN_ACTION), WebhookEvent.UPDATE_STATUS);
  }

  StoredRecord setAssignees(StoredRecord row, List<String> assignees) {
    return transaction.save(app, revised(row, row.cells(), assignees, 1));
  }

  /** A new record, with the assignee of the first status if that has one. */
  StoredRecord withFirstAssignees(StoredRecord row) {
    if (app.process.ruleByStatus.isEmpty() || !app.form.system(FieldType.STATUS).enabled) {
      return row;
    }
    List<Object> cells = row.cells();
    StoredValues.set(
        cells, assigneeSlot(), logins(app.process.ruleOf(statusOf(row)).entities(), row));
    return row.withCells(cells);
  }

  private ProcessAction findAction(StoredRecord row, String name, String language) {
    String status = statusOf(row);
    List<ProcessAction> named =
        app.process.actions.stream()
            .filter(action -> action.from.equals(status) && action.nameIn(language).equals(name))
            .toList();
    if (named.isEmpty()) {
      throw ErrorCode.GAIA_IL03.refusal();
    }
    if (named.size() > 1) {
      throw domain.undocumented.refusal(UnknownRefusal.AMBIGUOUS_ACTION);
    }
    ProcessAction action = named.get(0);
    if (!new QueryExecution(domain, AuthenticatedCaller.test(actor), app, action.condition)
        .matches(row)) {
      throw domain.undocumented.refusal(UnknownRefusal.UNMET_ACTION_CONDITION);
    }
    return action;
  }

  private void requireAllowed(ProcessAction action, StoredRecord row, List<String> assigned) {
    if (action.executors == null) {
      if (!assigned.isEmpty() && !assigned.contains(actor)) {
        throw ErrorCode.GAIA_NT01.refusal();
      }
    } else if (!action.executors.isEmpty() && !logins(action.executors, row).contains(actor)) {
      throw domain.undocumented.refusal(UnknownRefusal.SECONDARY_ACTION_NOT_ALLOWED);
    }
  }

  private List<String> nextAssignees(StoredRecord row, String status, String chosen) {
    StoredProcessSettings.AssigneeRule rule = app.process.ruleOf(status);
    List<String> candidates = logins(rule.entities(), row);
    boolean callerPicks = rule.type() == AssigneeType.ONE && !candidates.isEmpty();
    if (chosen.isEmpty()) {
      if (callerPicks) {
        throw ErrorCode.GAIA_SA01.refusal();
      }
      return candidates;
    }
    domain.accounts.requireExisting(FieldType.STATUS_ASSIGNEE, chosen);
    if (!callerPicks) {
      throw ErrorCode.GAIA_SA04.refusal();
    }
    if (!candidates.contains(chosen)) {
      throw domain.undocumented.refusal(UnknownRefusal.ASSIGNEE_NOT_A_CANDIDATE);
    }
    return List.of(chosen);
  }

  private StoredRecord revised(
      StoredRecord row, List<Object> cells, List<String> assignees, int revisions) {
    assignees.forEach(login -> domain.accounts.requireExisting(FieldType.STATUS_ASSIGNEE, login));
    StoredValues.set(cells, assigneeSlot(), assignees);
    return new RecordWriter(transaction, app, RecordFormat.PLAIN)
        .nextRevision(row, cells, revisions);
  }

  private List<String> logins(List<ProcessEntity> entities, StoredRecord row) {
    return entities.stream()
        .flatMap(entity -> entity.logins(domain.accounts, app.form, row, actor))
        .distinct()
        .toList();
  }

  /** A record that is older than the process counts as in its first status. */
  private String statusOf(StoredRecord row) {
    String status = StoredValues.text(row.cell(app.form.system(FieldType.STATUS).slot));
    return status.isEmpty() ? app.process.statuses.get(0) : status;
  }

  private List<String> assigneesOf(StoredRecord row) {
    return StoredValues.list(row.cell(assigneeSlot())).stream().map(StoredValues::text).toList();
  }

  private int assigneeSlot() {
    return app.form.system(FieldType.STATUS_ASSIGNEE).slot;
  }
}
