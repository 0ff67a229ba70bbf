package io.github.kintoneconnect.client.form;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the answers of {@code app/form/fields.json} and {@code app/settings.json}. */
public final class FormJson {
  private FormJson() {}

  public static Form form(JsonNode answer) throws IOException {
    JsonNode properties = answer.path("properties");
    if (!properties.isObject()) {
      throw new IOException("the answer holds no form");
    }
    Set<String> copies = new HashSet<>();
    collectLookupCopies(properties, copies);
    return new Form(answer.path("revision").asLong(), fields(properties, copies));
  }

  public static NumberPrecision numberPrecision(JsonNode answer) {
    JsonNode precision = answer.path("numberPrecision");
    NumberPrecision fallback = NumberPrecision.DEFAULT;
    return new NumberPrecision(
        precision.path("digits").asInt(fallback.digits()),
        precision.path("decimalPlaces").asInt(fallback.decimalPlaces()),
        switch (text(precision, "roundingMode")) {
          case "UP" -> RoundingMode.UP;
          case "DOWN" -> RoundingMode.DOWN;
          default -> fallback.rounding();
        });
  }

  private static void collectLookupCopies(JsonNode properties, Set<String> copies) {
    for (JsonNode property : properties) {
      copies.addAll(lookupCopies(property.path("lookup")).keySet());
      collectLookupCopies(property.path("fields"), copies);
    }
  }

  private static Map<String, String> lookupCopies(JsonNode lookup) {
    return lookup
        .path("fieldMappings")
        .valueStream()
        .collect(
            Collectors.toUnmodifiableMap(
                mapping -> text(mapping, "field"),
                mapping -> text(mapping, "relatedField"),
                (first, second) -> first));
  }

  private static List<FormField> fields(JsonNode properties, Set<String> copies) {
    return properties
        .propertyStream()
        .map(entry -> field(entry.getKey(), entry.getValue(), copies))
        .sorted(Comparator.comparing(FormField::code))
        .toList();
  }

  private static FormField field(String code, JsonNode property, Set<String> copies) {
    FormFieldType type = FormFieldType.named(text(property, "type"));
    boolean derived = copies.contains(code) || !text(property, "expression").isEmpty();
    return new FormField(
        code,
        property.hasNonNull("label") ? text(property, "label") : code,
        type,
        property.path("enabled").asBoolean(true),
        derived ? FieldWritability.READ_ONLY : access(type),
        constraints(property),
        defaultValue(property),
        type == FormFieldType.CALC ? calcFormat(text(property, "format")) : null,
        property.has("lookup") ? lookup(property.path("lookup")) : null,
        fields(property.path("fields"), copies));
  }

  private static FieldWritability access(FormFieldType type) {
    return switch (type) {
      case CREATOR, MODIFIER, CREATED_TIME, UPDATED_TIME -> FieldWritability.INSERT_ONLY;
      case RECORD_NUMBER,
          CALC,
          CATEGORY,
          STATUS,
          STATUS_ASSIGNEE,
          GROUP,
          REFERENCE_TABLE,
          UNKNOWN ->
          FieldWritability.READ_ONLY;
      case SINGLE_LINE_TEXT,
          MULTI_LINE_TEXT,
          RICH_TEXT,
          LINK,
          NUMBER,
          DATE,
          TIME,
          DATETIME,
          DROP_DOWN,
          RADIO_BUTTON,
          CHECK_BOX,
          MULTI_SELECT,
          USER_SELECT,
          ORGANIZATION_SELECT,
          GROUP_SELECT,
          FILE,
          SUBTABLE ->
          FieldWritability.WRITABLE;
    };
  }

  private static FieldConstraints constraints(JsonNode property) {
    return new FieldConstraints(
        property.path("required").asBoolean(),
        property.path("unique").asBoolean(),
        number(property, "minLength", Integer::valueOf),
        number(property, "maxLength", Integer::valueOf),
        number(property, "minValue", BigDecimal::new),
        number(property, "maxValue", BigDecimal::new),
        property
            .path("options")
            .propertyStream()
            .sorted(Comparator.comparingInt(option -> option.getValue().path("index").asInt()))
            .map(Map.Entry::getKey)
            .toList(),
        text(property, "protocol"));
  }

  private static FieldDefault defaultValue(JsonNode property) {
    boolean computed = property.path("defaultNowValue").asBoolean();
    List<String> values = new ArrayList<>();
    for (JsonNode item : property.path("defaultValue")) {
      if (text(item, "type").equals("FUNCTION")) {
        computed = true;
      } else {
        values.add(item.isObject() ? text(item, "code") : item.asText());
      }
    }
    String scalar = text(property, "defaultValue");
    return new FieldDefault(scalar.isEmpty() ? List.copyOf(values) : List.of(scalar), computed);
  }

  private static CalculationFormat calcFormat(String name) {
    return Arrays.stream(CalculationFormat.values())
        .filter(format -> format.name().equals(name))
        .findFirst()
        .orElse(name.isEmpty() ? CalculationFormat.NUMBER : CalculationFormat.UNKNOWN);
  }

  private static Lookup lookup(JsonNode lookup) {
    return new Lookup(
        number(lookup.path("relatedApp"), "app", Long::valueOf),
        text(lookup, "relatedKeyField"),
        lookupCopies(lookup));
  }

  /**
   * An unset limit is an empty string. One that cannot be read is left for the server to enforce.
   */
  private static <T> @Nullable T number(JsonNode parent, String name, Function<String, T> parse) {
    try {
      return parse.apply(text(parent, name));
    } catch (NumberFormatException unset) {
      return null;
    }
  }

  private static String text(JsonNode parent, String name) {
    return parent.hasNonNull(name) ? parent.path(name).asText() : "";
  }
}
