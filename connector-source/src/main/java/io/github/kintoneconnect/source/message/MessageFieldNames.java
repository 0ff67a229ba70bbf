package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.source.config.MessageFormat;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Names the fields of one struct. A name depends on its own field alone, so a clash is an error and
 * never renames anything.
 */
final class MessageFieldNames {
  static final String ID = "_id";
  static final String REVISION = "_revision";
  static final String DELETED = "_deleted";
  static final String ROW = "_row";
  static final String ROW_ID = "_row_id";

  private static final Pattern LEGAL = Pattern.compile("[A-Za-z][A-Za-z0-9_]{0,127}");

  /** Of any length, so that no adjusted name is adjusted again. */
  private static final Pattern IN_AVRO = Pattern.compile("[A-Za-z][A-Za-z0-9_]*");

  private final MessageFormat format;
  private final List<String> reserved;
  private final Map<String, String> codesByName = new HashMap<>();

  MessageFieldNames(MessageFormat format, List<String> reserved) {
    this.format = format;
    this.reserved = reserved;
  }

  /** A field's name, whether or not it clashes. */
  static String of(MessageFormat format, FormField field) {
    String chosen = format.renames().pairs().get(field.code());
    if (chosen != null) {
      return chosen(format, chosen);
    }
    String kept = format.keptNames().get(field.code());
    if (kept != null) {
      return format.names() == MessageFormat.Names.AVRO && !IN_AVRO.matcher(kept).matches()
          ? AvroNames.adjust(kept)
          : kept;
    }
    return format.names() == MessageFormat.Names.AVRO
        ? AvroNames.adjust(unadjusted(format, field))
        : unadjusted(format, field);
  }

  /** What becomes of a name in {@code field.renames}. */
  static String chosen(MessageFormat format, String name) {
    return format.names() == MessageFormat.Names.AVRO && !LEGAL.matcher(name).matches()
        ? AvroNames.adjust(name)
        : name;
  }

  static String unadjusted(MessageFormat format, FormField field) {
    return format
        .renames()
        .pairs()
        .getOrDefault(
            field.code(),
            format.usesLabels() && !field.label().isBlank() ? field.label() : field.code());
  }

  /** The same for any two names that clash. */
  static String comparable(MessageFormat format, String name) {
    return format.names() == MessageFormat.Names.AVRO ? name.toLowerCase(Locale.ROOT) : name;
  }

  String assign(FormField field) {
    String code = field.code();
    String name = of(format, field);
    String unadjusted = format.keptNames().containsKey(code) ? name : unadjusted(format, field);
    if (reserved.contains(unadjusted) || reserved.contains(name)) {
      throw reserved(code, unadjusted);
    }
    boolean avro = format.names() == MessageFormat.Names.AVRO;
    String other = codesByName.putIfAbsent(comparable(format, name), code);
    if (other != null) {
      throw clash(
          "The fields "
              + UserText.quote(other)
              + " and "
              + UserText.quote(code)
              + " would both be named "
              + UserText.quote(name)
              + (avro ? ", ignoring case." : "."),
          code);
    }
    return name;
  }

  static SettingException reserved(String code, String name) {
    return clash(
        "The field "
            + UserText.quote(code)
            + " would be named "
            + UserText.oneLine(name)
            + ", which the connector uses itself.",
        code);
  }

  private static SettingException clash(String problem, String code) {
    return new SettingException(
        CommonSettings.FIELD_RENAMES,
        problem
            + " Give it another name here, as in "
            + UserText.quote(code + ":other_name")
            + ".");
  }
}
