package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An app's description, settings, fields and layout, as one caller sees them. */
final class FormResponses {
  static final Comparator<Field> SERVER_ORDER =
      Comparator.comparingInt(field -> Integer.reverse(field.code.hashCode()));

  /** A JSON object that keeps its order and may hold nulls. */
  private static final class Members extends LinkedHashMap<String, @Nullable Object> {
    Members and(String name, @Nullable Object value) {
      put(name, value);
      return this;
    }
  }

  private final DomainState domain;
  private final AuthenticatedCaller caller;
  private final AppState app;
  private final FormDefinition form;

  FormResponses(DomainState domain, AuthenticatedCaller caller, AppState app) {
    this.domain = domain;
    this.caller = caller;
    this.app = app;
    this.form = app.form;
  }

  Object app() {
    var administrator =
        Map.of(
            "code", AuthenticatedCaller.ADMINISTRATOR, "name", AuthenticatedCaller.ADMINISTRATOR);
    String space = app.space == 0 ? null : Long.toString(app.space);
    String created = app.createdAt.truncatedTo(ChronoUnit.SECONDS).toString().replace("Z", ".000Z");
    return new Members()
        .and("appId", Long.toString(app.id))
        .and("code", form.appCode)
        .and("name", app.name)
        .and("description", "")
        .and("spaceId", space)
        .and("threadId", space)
        .and("createdAt", created)
        .and("creator", administrator)
        .and("modifiedAt", created)
        .and("modifier", administrator);
  }

  Object settings() {
    var precision =
        new Members()
            .and("digits", text(form.precision.digits()))
            .and("decimalPlaces", text(form.precision.decimalPlaces()))
            .and("roundingMode", form.precision.rounding().name());
    return new Members()
        .and("name", app.name)
        .and("description", "")
        .and("icon", Map.of("type", "PRESET", "key", "APP72"))
        .and("theme", "WHITE")
        .and(
            "titleField",
            Map.of("selectionMode", "AUTO", "code", form.system(FieldType.RECORD_NUMBER).code))
        .and("enableThumbnails", true)
        .and("enableBulkDeletion", false)
        .and("enableComments", app.comments.enabled)
        .and("enableDuplicateRecord", true)
        .and("enableInlineRecordEditing", true)
        .and("numberPrecision", precision)
        .and("firstMonthOfFiscalYear", "1")
        .and("revision", text(form.revision));
  }

  Object process(String language) {
    return new Members()
        .and("enable", form.system(FieldType.STATUS).enabled)
        .and("states", app.process.statesJson())
        .and("actions", app.process.actionsJson(language))
        .and("revision", text(form.revision));
  }

  Object fields() {
    return new Members()
        .and("properties", properties(form.fields))
        .and("revision", text(form.revision));
  }

  Object layout() {
    List<Object> rows =
        shown(form.fields)
            .filter(field -> !field.type.isSystem())
            .<Object>map(
                field ->
                    switch (field.type) {
                      case SUBTABLE ->
                          layoutItem(field)
                              .and(
                                  "fields",
                                  shown(field.columns).map(FormResponses::layoutItem).toList());
                      case GROUP -> layoutItem(field).and("layout", List.of());
                      default ->
                          new Members()
                              .and("type", "ROW")
                              .and("fields", List.of(layoutItem(field)));
                    })
            .toList();
    return new Members().and("layout", rows).and("revision", text(form.revision));
  }

  private Stream<Field> shown(List<Field> fields) {
    return fields.stream().filter(field -> app.permissions.isInForm(form, field));
  }

  private static Members layoutItem(Field field) {
    return new Members().and("type", field.type.name()).and("code", field.code);
  }

  private Members properties(List<Field> fields) {
    var properties = new Members();
    shown(fields)
        .sorted(SERVER_ORDER)
        .forEach(field -> properties.put(field.code, property(field)));
    return properties;
  }

  private Members property(Field field) {
    Members json = layoutItem(field).and("label", field.label);
    if (field.type.isSwitchable()) {
      return json.and("enabled", field.enabled);
    }
    json.put("noLabel", false);
    if (field.type.isSystem()) {
      return json;
    }
    return switch (field.type) {
      case GROUP -> json.and("openGroup", true);
      case SUBTABLE -> json.and("fields", properties(field.columns));
      case REFERENCE_TABLE -> json.and("referenceTable", relation(field));
      default ->
          field.isLookup()
              ? json.and("required", field.required).and("lookup", relation(field))
              : input(field, json.and("required", field.required));
    };
  }

  private static Members input(Field field, Members json) {
    if (field.type.canBeUnique()) {
      json.put("unique", field.unique);
    }
    if (field.type.isChoice()) {
      var options = new Members();
      new TreeSet<>(field.options)
          .forEach(
              label ->
                  options.put(
                      label, Map.of("label", label, "index", text(field.options.indexOf(label)))));
      json.put("options", options);
    }
    if (field.type != FieldType.CALC && field.type != FieldType.FILE) {
      json.put("defaultValue", defaultValue(field));
    }
    return switch (field.type) {
      case SINGLE_LINE_TEXT -> expression(field, lengths(field, json));
      case LINK -> lengths(field, json).and("protocol", "WEB");
      case NUMBER ->
          display(json)
              .and("minValue", text(field.minValue))
              .and("maxValue", text(field.maxValue))
              .and("digit", false);
      case CALC -> expression(field, display(json)).and("format", field.format.name());
      case DATE, TIME, DATETIME -> json.and("defaultNowValue", field.defaultNow);
      case RADIO_BUTTON, CHECK_BOX -> json.and("align", "HORIZONTAL");
      case USER_SELECT, ORGANIZATION_SELECT, GROUP_SELECT -> json.and("entities", List.of());
      case FILE -> json.and("thumbnailSize", "150");
      default -> json;
    };
  }

  private static Object defaultValue(Field field) {
    if (field.type.isEntityList()) {
      return field.defaults.stream()
          .map(code -> Map.of("type", field.type.name().replace("_SELECT", ""), "code", code))
          .toList();
    }
    return field.type.isList() ? field.defaults : String.join("", field.defaults);
  }

  private static Members lengths(Field field, Members json) {
    return json.and("minLength", text(field.minLength)).and("maxLength", text(field.maxLength));
  }

  private static Members expression(Field field, Members json) {
    return json.and("expression", field.formula == null ? "" : field.formula.text())
        .and("hideExpression", false);
  }

  private static Members display(Members json) {
    return json.and("displayScale", "").and("unit", "").and("unitPosition", "BEFORE");
  }

  /** Null when the caller has no access to the other app. */
  private @Nullable Members relation(Field field) {
    Field.Relation relation = Objects.requireNonNull(field.relation);
    AppState related = domain.find(relation.app());
    if (related == null || !caller.may(related, Permission.VIEW)) {
      return null;
    }
    var json =
        new Members()
            .and("relatedApp", Map.of("app", text(related.id), "code", related.form.appCode))
            .and("filterCond", "")
            .and("sort", "");
    if (!field.isLookup()) {
      return json.and(
              "condition",
              Map.of("field", relation.ownField(), "relatedField", relation.relatedField()))
          .and("displayFields", List.of(relation.relatedField()))
          .and("size", "5");
    }
    return json.and("relatedKeyField", relation.relatedField())
        .and("lookupPickerFields", List.of())
        .and(
            "fieldMappings",
            relation.sourceByTarget().entrySet().stream()
                .map(copy -> Map.of("field", copy.getKey(), "relatedField", copy.getValue()))
                .toList());
  }

  private static String text(@Nullable Number number) {
    return number instanceof BigDecimal decimal
        ? decimal.toPlainString()
        : Objects.toString(number, "");
  }
}
