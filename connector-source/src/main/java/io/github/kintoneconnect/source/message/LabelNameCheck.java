package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.MessageFormat;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Checks the names that {@code field.names=label} gives a form's fields. It finds every clash, and
 * every name that would pass to another field, so that one {@code field.renames} mends them all.
 */
public final class LabelNameCheck {
  /** No table is called these, as a name is never blank. */
  private static final String RECORD_SCOPE = "";

  private static final String TOPIC_SCOPE = " ";
  private static final int MAX_PROBLEMS_SHOWN = 5;

  private final MessageFormat format;
  private final Map<FieldNameHistory.ScopedName, String> owners;
  private final Map<String, String> renames;
  private final List<String> problems = new ArrayList<>();
  private final Optional<FormField> key;
  private boolean passesName;

  /** Takes a format that keeps the key's name, if the history has one. */
  LabelNameCheck(AppConfig config, MessageFormat format, Form form, FieldNameHistory history) {
    this.format = format;
    this.owners = new HashMap<>(history.owners());
    this.renames = new LinkedHashMap<>(format.renames().pairs());
    this.key = config.selection().keyField().flatMap(it -> form.field(it.field()));
    List<FormField> topics = config.selection().tablesWithTopics(form);
    List<String> ofRecord =
        new ArrayList<>(List.of(MessageFieldNames.ID, MessageFieldNames.REVISION));
    if (format.deletions() == MessageFormat.Deletions.FLAG) {
      ofRecord.add(MessageFieldNames.DELETED);
    }
    check(RECORD_SCOPE, ofRecord, config.selection().ofRecord(form));
    check(TOPIC_SCOPE, List.of(), topics);
    List<String> ofRow = new ArrayList<>(ofRecord);
    ofRow.addAll(List.of(MessageFieldNames.ROW, MessageFieldNames.ROW_ID));
    for (FormField table : config.selection().of(form)) {
      List<FormField> columns = table.columns().stream().filter(FormField::holdsValue).toList();
      if (topics.contains(table)) {
        check(name(table), ofRow, Stream.concat(key.stream(), columns.stream()).toList());
      } else {
        check(name(table), List.of(MessageFieldNames.ID), columns);
      }
    }
  }

  /** The {@code field.renames} with which the labels of a form can be its names. */
  public static Map<String, String> renamesFor(AppConfig config, Form form) {
    return new LabelNameCheck(config, config.format(), form, FieldNameHistory.NONE).renames;
  }

  public static String asSetting(Map<String, String> renames) {
    return renames.entrySet().stream()
        .map(pair -> pair.getKey() + ":" + pair.getValue())
        .collect(Collectors.joining(","));
  }

  /**
   * The history with this form's names.
   *
   * @throws SettingException if they cannot be used
   */
  FieldNameHistory accept(long app) {
    if (problems.isEmpty()) {
      return new FieldNameHistory(
          owners, key.map(field -> Map.of(field.code(), name(field))).orElse(Map.of()));
    }
    int more = problems.size() - MAX_PROBLEMS_SHOWN;
    throw new SettingException(
        CommonSettings.FIELD_RENAMES,
        "The labels of app "
            + app
            + " cannot name its fields. "
            + problems.stream().limit(MAX_PROBLEMS_SHOWN).collect(Collectors.joining(" "))
            + (more > 0 ? " So it is with " + more + " more." : "")
            + (passesName
                ? " If a field is meant to take over a name, as when only its code has changed, give it that name here. Otherwise change"
                : " Change")
            + " the labels, or set field.renames="
            + UserText.oneLine(asSetting(renames)));
  }

  private void check(String scope, List<String> reserved, List<FormField> fields) {
    Set<String> wanted = new HashSet<>(reserved);
    fields.forEach(field -> wanted.add(comparable(name(field))));
    Map<String, FormField> holders = new HashMap<>();
    for (FormField field :
        fields.stream().sorted(Comparator.comparingInt(it -> rank(scope, it))).toList()) {
      String name = name(field);
      FieldNameHistory.ScopedName scoped = new FieldNameHistory.ScopedName(scope, comparable(name));
      FormField holder = holders.get(scoped.name());
      String earlier = owners.getOrDefault(scoped, field.code());
      String code = UserText.quote(field.code());
      if (reserved.contains(name)
          || reserved.contains(MessageFieldNames.unadjusted(format, field))) {
        problems.add(
            "The field "
                + code
                + " would be named "
                + UserText.quote(MessageFieldNames.unadjusted(format, field))
                + ", which the connector uses itself.");
      } else if (holder != null) {
        problems.add(
            "The fields "
                + UserText.quote(holder.code())
                + " and "
                + code
                + " would both be named "
                + UserText.quote(name)
                + ".");
      } else if (!earlier.equals(field.code()) && !renames.containsKey(field.code())) {
        passesName = true;
        problems.add(
            "The name "
                + UserText.quote(name)
                + " would pass from the field "
                + UserText.quote(earlier)
                + " to "
                + code
                + ".");
      } else {
        holders.put(scoped.name(), field);
        owners.put(scoped, field.code());
        continue;
      }
      renames.put(field.code(), freeName(scope, field, wanted));
    }
  }

  /** Of the fields that want one name, the lowest keeps it. */
  private int rank(String scope, FormField field) {
    if (key.filter(field::equals).isPresent()) {
      return 0;
    }
    if (renames.containsKey(field.code())) {
      return 1;
    }
    if (field
        .code()
        .equals(owners.get(new FieldNameHistory.ScopedName(scope, comparable(name(field)))))) {
      return 2;
    }
    return field.code().equals(field.label()) ? 3 : 4;
  }

  /** The field's code, with a number if another field wants that name or has had it. */
  private String freeName(String scope, FormField field, Set<String> wanted) {
    String candidate = field.code();
    for (int number = 2; ; number++) {
      String name = comparable(MessageFieldNames.chosen(format, candidate));
      String earlier =
          owners.getOrDefault(new FieldNameHistory.ScopedName(scope, name), field.code());
      if (earlier.equals(field.code()) && !wanted.contains(candidate) && wanted.add(name)) {
        return candidate;
      }
      candidate = field.code() + "_" + number;
    }
  }

  private String name(FormField field) {
    String chosen = renames.get(field.code());
    return chosen == null
        ? MessageFieldNames.of(format, field)
        : MessageFieldNames.chosen(format, chosen);
  }

  private String comparable(String name) {
    return MessageFieldNames.comparable(format, name);
  }
}
