package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.FieldValue;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which of a form's fields decide whether a workflow's actions can be taken. */
final class WorkflowFields {
  private static final Pattern QUOTED_TEXT = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"");
  private static final Pattern BETWEEN_WORDS = Pattern.compile("[\\s\\p{Z}(),.<>=!]+");
  private static final Set<FormFieldType> PEOPLE =
      Set.of(
          FormFieldType.USER_SELECT, FormFieldType.GROUP_SELECT, FormFieldType.ORGANIZATION_SELECT);
  private static final Set<FormFieldType> CHANGED_BY_ACTIONS =
      Set.of(
          FormFieldType.STATUS,
          FormFieldType.STATUS_ASSIGNEE,
          FormFieldType.MODIFIER,
          FormFieldType.UPDATED_TIME);

  private final Workflow workflow;
  private final Form form;
  private final Set<String> deciding = new HashSet<>();
  private final Set<WorkflowAction> usingWordIndex = new HashSet<>();
  private final Set<WorkflowAction> dependingOnEarlierActions = new HashSet<>();

  WorkflowFields(Workflow workflow, Form form) {
    this.workflow = workflow;
    this.form = form;
    for (WorkflowAction action : workflow.actions()) {
      List<String> words =
          BETWEEN_WORDS
              .splitAsStream(QUOTED_TEXT.matcher(action.condition()).replaceAll(" "))
              .toList();
      if (words.stream().anyMatch("like"::equalsIgnoreCase)) {
        usingWordIndex.add(action);
      }
      for (FormField field : form.fields()) {
        Stream.concat(Stream.of(field), field.columns().stream())
            .filter(named -> words.contains(named.code()))
            .forEach(named -> noteUse(action, named, field));
      }
    }
    // A field can name the assignees of a status, or those who may take an action.
    form.fields().stream()
        .filter(field -> PEOPLE.contains(field.type()) && workflow.namesPeople())
        .forEach(field -> deciding.add(field.code()));
  }

  private void noteUse(WorkflowAction action, FormField named, FormField outermost) {
    if (CHANGED_BY_ACTIONS.contains(named.type())) {
      dependingOnEarlierActions.add(action);
    } else if (named.access() == FieldWritability.WRITABLE) {
      deciding.add(outermost.code());
    } else {
      // A formula or a lookup's copy can follow any other field.
      form.fields().forEach(field -> deciding.add(field.code()));
    }
  }

  Workflow workflow() {
    return workflow;
  }

  Form form() {
    return form;
  }

  /** The codes of the fields that can change which actions a record may take. */
  Set<String> decidingFields() {
    return deciding;
  }

  /**
   * How many of these events can have their fields written before any takes its actions. An event
   * must not change a value by which an earlier one's actions are still to be judged.
   */
  int eventsInFirstRun(List<StatusMove> moves) {
    Map<String, Map<String, FieldValue>> valuesByKey = new HashMap<>();
    Set<String> keysWithActionsToCome = new HashSet<>();
    for (int place = 0; place < moves.size(); place++) {
      StatusMove move = moves.get(place);
      Map<String, FieldValue> values = new HashMap<>(move.change().values());
      values.keySet().retainAll(deciding);
      Map<String, FieldValue> earlier =
          valuesByKey.computeIfAbsent(move.key(), key -> new HashMap<>());
      if (keysWithActionsToCome.contains(move.key())
          && !earlier.entrySet().containsAll(values.entrySet())) {
        return place;
      }
      earlier.putAll(values);
      if (move.isOpen()) {
        keysWithActionsToCome.add(move.key());
      }
    }
    return moves.size();
  }

  /**
   * Whether a query now tells if a record will meet an action's condition. The word index of {@code
   * like} lags behind the write that has just been made.
   */
  boolean canQuery(WorkflowAction action, WorkflowStatus current) {
    return !usingWordIndex.contains(action)
        && (action.from().equals(current) || !dependingOnEarlierActions.contains(action));
  }
}
