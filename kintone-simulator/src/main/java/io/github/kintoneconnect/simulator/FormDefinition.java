package io.github.kintoneconnect.simulator;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One revision of an app's fields and settings. Immutable, so a response can be written from it
 * without a lock.
 */
final class FormDefinition {
  final List<Field> fields;
  final NumberPrecisionSetting precision;
  final String appCode;
  final long revision;

  private final Map<String, Field> byCode = new LinkedHashMap<>();
  private final Map<String, Field> tableByColumn = new HashMap<>();
  private final Map<FieldType, Field> systemFields = new EnumMap<>(FieldType.class);
  private final Set<String> lookupCopies = new HashSet<>();

  /** The next unused slot of the record (under -1) and of each table (under the table's slot). */
  private final Map<Integer, Integer> nextSlots;

  FormDefinition(List<Field> fields, NumberPrecisionSetting precision, String appCode) {
    this(fields, precision, appCode, 1, Map.of());
  }

  private FormDefinition(
      List<Field> fields,
      NumberPrecisionSetting precision,
      String appCode,
      long revision,
      Map<Integer, Integer> nextSlots) {
    this.nextSlots = new HashMap<>(nextSlots);
    this.fields = place(fields, -1);
    this.precision = precision;
    this.appCode = appCode;
    this.revision = revision;
    for (Field field : this.fields) {
      register(field);
      for (Field column : field.columns) {
        if (column.unique || column.type == FieldType.SUBTABLE || column.type.isFormOnly()) {
          throw new IllegalArgumentException(
              "A table cannot hold "
                  + column.code
                  + ": it is unique, a table, a group or related records");
        }
        register(column);
        tableByColumn.put(column.code, field);
      }
    }
    lookupCopies.forEach(this::field);
    for (Field field : byCode.values()) {
      if (field.formula != null) {
        field.formula.references().forEach(this::field);
      }
    }
  }

  FormDefinition next(
      List<Field> newFields, NumberPrecisionSetting newPrecision, String newAppCode) {
    return new FormDefinition(newFields, newPrecision, newAppCode, revision + 1, nextSlots);
  }

  /** Slot 0 is left free, because a table row keeps its id there. */
  private List<Field> place(List<Field> level, int parentSlot) {
    List<Field> placed = new ArrayList<>();
    for (Field field : level) {
      int slot = field.slot >= 0 ? field.slot : nextSlots.merge(parentSlot, 1, Integer::sum);
      placed.add(
          field.with(
              f -> {
                f.slot = slot;
                f.columns = place(field.columns, slot);
              }));
    }
    return List.copyOf(placed);
  }

  private void register(Field field) {
    if (byCode.put(field.code, field) != null) {
      throw new IllegalArgumentException("Two fields have the code " + field.code);
    }
    if (field.type.isSystem()) {
      systemFields.put(field.type, field);
    }
    if (field.relation != null) {
      lookupCopies.addAll(field.relation.sourceByTarget().keySet());
    }
  }

  /** The field with this code, in a table or not. */
  @Nullable Field find(String code) {
    return byCode.get(code);
  }

  Field field(String code) {
    Field field = find(code);
    if (field == null) {
      throw new IllegalArgumentException(
          "The form has no field " + code + "; it has " + byCode.keySet());
    }
    return field;
  }

  Field system(FieldType type) {
    Field field = systemFields.get(type);
    if (field == null) {
      throw new IllegalArgumentException(type + " is not a system field");
    }
    return field;
  }

  @Nullable Field tableOf(Field column) {
    return tableByColumn.get(column.code);
  }

  boolean isWritable(Field field) {
    return !field.type.isSystem()
        && field.hasValue()
        && field.formula == null
        && !lookupCopies.contains(field.code);
  }

  Stream<Field> fileFieldsHolding(StoredRecord row, String fileKey) {
    return byCode.values().stream()
        .filter(
            field ->
                field.type == FieldType.FILE && StoredValues.contains(values(row, field), fileKey));
  }

  /** The value of a field outside tables, given the record's unpacked cells. */
  Object value(StoredRecord row, List<?> cells, Field field) {
    return switch (field.type) {
      case RECORD_NUMBER -> appCode.isEmpty() ? Long.toString(row.id) : appCode + "-" + row.id;
      case CREATED_TIME -> ScalarFormats.minute(row.createdAt);
      case UPDATED_TIME -> ScalarFormats.minute(row.updatedAt);
      default -> StoredValues.get(cells, field.slot);
    };
  }

  /** The values of any field: one, or one for each row of its table. */
  List<Object> values(StoredRecord row, Field field) {
    Field table = tableOf(field);
    if (table != null) {
      return StoredValues.column(row.cell(table.slot), field.slot);
    }
    return List.of(
        switch (field.type) {
          case RECORD_NUMBER, CREATED_TIME, UPDATED_TIME -> value(row, List.of(), field);
          default -> row.cell(field.slot);
        });
  }
}
