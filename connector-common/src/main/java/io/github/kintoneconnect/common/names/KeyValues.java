package io.github.kintoneconnect.common.names;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import java.math.BigDecimal;

/** The values of unique fields, by which both connectors name records. */
public final class KeyValues {
  /** The header on the deletion of a key whose record lives on under another. */
  public static final String CHANGED_HEADER = "kintone.key.changed";

  /** Far beyond the 30 digits that Kintone keeps. A larger exponent is not written out. */
  private static final int MAX_SCALE = 100;

  private KeyValues() {}

  /** Whether a field's values tell records apart. */
  public static boolean identifies(FormField field) {
    return field.constraints().unique()
        && (field.type() == FormFieldType.SINGLE_LINE_TEXT || field.type() == FormFieldType.NUMBER);
  }

  /** The one spelling of a stored value: Kintone matches numbers by value, and text exactly. */
  public static String spelling(FormField field, String text) {
    if (field.type() != FormFieldType.NUMBER || text.isEmpty()) {
      return text;
    }
    try {
      BigDecimal number = new BigDecimal(text);
      return Math.abs((long) number.scale()) > MAX_SCALE
          ? text
          : number.stripTrailingZeros().toPlainString();
    } catch (NumberFormatException oddStoredValue) {
      return text;
    }
  }
}
