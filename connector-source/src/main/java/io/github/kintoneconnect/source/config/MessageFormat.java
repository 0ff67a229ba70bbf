package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.common.config.FieldRenames;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The settings that shape messages.
 *
 * @param keptNames by code, the names of fields that do not follow their labels
 * @param attachments null unless files' contents are included
 */
public record MessageFormat(
    Decimals decimals,
    Temporals temporals,
    Names names,
    Nested nested,
    Deletions deletions,
    FieldRenames renames,
    NameSource nameSource,
    Map<String, String> keptNames,
    @Nullable AttachmentLimits attachments) {
  /** How numbers are written. */
  public enum Decimals {
    PRECISE,
    STRING,
    DOUBLE
  }

  /** How dates and times are written. */
  public enum Temporals {
    CONNECT,
    ISO
  }

  /** What fields are named by. */
  public enum NameSource {
    CODE,
    LABEL
  }

  /** How codes or labels become names. */
  public enum Names {
    NONE,
    AVRO
  }

  /** How tables, lists and people are written. */
  public enum Nested {
    CONNECT,
    JSON
  }

  /** How a deletion is written. */
  public enum Deletions {
    TOMBSTONE,
    FLAG
  }

  /** Limits in bytes, before any encoding. */
  public record AttachmentLimits(int perFile, int perMessage) {}

  /** The format of a message key, in which two numbers must never round to one. */
  public MessageFormat insideKey() {
    return decimals == Decimals.DOUBLE ? with(Decimals.STRING) : this;
  }

  /** The format of what goes inside JSON text. */
  public MessageFormat insideJson() {
    return new MessageFormat(
        decimals,
        Temporals.ISO,
        names,
        Nested.CONNECT,
        deletions,
        renames,
        nameSource,
        keptNames,
        attachments);
  }

  public boolean usesLabels() {
    return nameSource == NameSource.LABEL;
  }

  public MessageFormat keeping(Map<String, String> namesByCode) {
    return new MessageFormat(
        decimals,
        temporals,
        names,
        nested,
        deletions,
        renames,
        nameSource,
        namesByCode,
        attachments);
  }

  public MessageFormat with(Decimals other) {
    return new MessageFormat(
        other, temporals, names, nested, deletions, renames, nameSource, keptNames, attachments);
  }
}
