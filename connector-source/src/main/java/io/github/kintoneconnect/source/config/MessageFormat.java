package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.common.config.FieldRenames;
import org.jspecify.annotations.Nullable;

/**
 * The settings that shape messages.
 *
 * @param attachments null unless files' contents are included
 */
public record MessageFormat(
    Decimals decimals,
    Temporals temporals,
    Names names,
    Nested nested,
    Deletions deletions,
    FieldRenames renames,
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

  /** How field codes become names. */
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
    return new MessageFormat(
        decimals == Decimals.DOUBLE ? Decimals.STRING : decimals,
        temporals,
        names,
        nested,
        deletions,
        renames,
        attachments);
  }

  /** The format of what goes inside JSON text. */
  public MessageFormat insideJson() {
    return new MessageFormat(
        decimals, Temporals.ISO, names, Nested.CONNECT, deletions, renames, attachments);
  }
}
