package io.github.kintoneconnect.source.message;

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
 * Names the fields of one struct. A name depends on its own code alone, so a clash is an error and
 * never renames anything.
 */
final class MessageFieldNames {
  static final String ID = "_id";
  static final String REVISION = "_revision";
  static final String DELETED = "_deleted";

  private static final Pattern LEGAL = Pattern.compile("[A-Za-z][A-Za-z0-9_]{0,127}");

  private final MessageFormat format;
  private final List<String> reserved;
  private final Map<String, String> codesByName = new HashMap<>();

  MessageFieldNames(MessageFormat format, List<String> reserved) {
    this.format = format;
    this.reserved = reserved;
  }

  String assign(String code) {
    String name = format.renames().apply(code);
    if (reserved.contains(name)) {
      throw clash(
          "The field "
              + UserText.quote(code)
              + " would be named "
              + name
              + ", which the connector uses itself.",
          code);
    }
    boolean avro = format.names() == MessageFormat.Names.AVRO;
    boolean chosen = format.renames().pairs().containsKey(code) && LEGAL.matcher(name).matches();
    if (avro && !chosen) {
      name = AvroNames.adjust(name);
    }
    String other = codesByName.putIfAbsent(avro ? name.toLowerCase(Locale.ROOT) : name, code);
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

  private static SettingException clash(String problem, String code) {
    return new SettingException(
        CommonSettings.FIELD_RENAMES,
        problem
            + " Give it another name here, as in "
            + UserText.quote(code + ":other_name")
            + ".");
  }
}
