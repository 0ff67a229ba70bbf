package io.github.kintoneconnect.client.form;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One field of a form, or one column of a table.
 *
 * @param enabled false for the status, assignee and category of an app that does not use them
 * @param calcFormat null unless the field is a calc
 * @param columns a table's fields, sorted by code
 */
public record FormField(
    String code,
    String label,
    FormFieldType type,
    boolean enabled,
    FieldWritability access,
    FieldConstraints constraints,
    FieldDefault defaultValue,
    @Nullable CalculationFormat calcFormat,
    @Nullable Lookup lookup,
    List<FormField> columns) {

  /** Whether records carry this field, provided that the caller may view it. */
  public boolean holdsValue() {
    return enabled && type.shape() != FormFieldType.Shape.NONE;
  }
}
