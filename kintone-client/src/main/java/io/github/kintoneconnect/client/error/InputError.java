package io.github.kintoneconnect.client.error;

import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One entry of a {@code CB_VA01} error.
 *
 * @param path Kintone's key, such as {@code records[3].items.value[0].value.qty.value}
 */
public record InputError(String path, List<String> messages) {
  private static final Pattern INDEXED =
      Pattern.compile("(?:^|\\.)(?:records|ids|revisions)\\[(\\d{1,9})]\\.?(.*)");
  private static final Pattern BRACKETED_FIELD = Pattern.compile("^record\\[([^]]*)]");
  private static final Pattern VALUE_SUFFIX =
      Pattern.compile("\\.values?(\\[[^]]*])?(\\.value|\\.code)?$");

  /** The record's place in its request, unless the request itself is at fault. */
  public OptionalInt recordIndex() {
    Matcher indexed = INDEXED.matcher(path);
    return indexed.find()
        ? OptionalInt.of(Integer.parseInt(indexed.group(1)))
        : OptionalInt.empty();
  }

  /** The field in short form, such as {@code title}, {@code items[0].qty} or {@code updateKey}. */
  public String field() {
    Matcher indexed = INDEXED.matcher(path);
    if (!indexed.find()) {
      return path;
    }
    String field = BRACKETED_FIELD.matcher(indexed.group(2)).replaceFirst("$1");
    field =
        field
            .replaceFirst("^record\\.(?!values?\\b)", "")
            .replaceFirst("\\.value(\\[\\d+])\\.value\\.", "$1.");
    return VALUE_SUFFIX.matcher(field).replaceFirst("");
  }
}
