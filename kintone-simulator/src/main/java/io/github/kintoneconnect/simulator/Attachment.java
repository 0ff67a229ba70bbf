package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A file in a record. Two are equal when their names, types and contents are. */
public final class Attachment {
  private final String name;
  private final String contentType;
  private final byte[] content;
  private final String fileKey;

  Attachment(String name, String contentType, byte[] content, String fileKey) {
    this.name = name;
    this.contentType = contentType;
    this.content = content;
    this.fileKey = fileKey;
  }

  public static Attachment of(String name, String contentType, byte[] content) {
    return new Attachment(name, contentType, content.clone(), "");
  }

  public static Attachment text(String name, String text) {
    return of(name, "text/plain", text.getBytes(UTF_8));
  }

  public String name() {
    return name;
  }

  public String contentType() {
    return contentType;
  }

  public byte[] content() {
    return content.clone();
  }

  public int size() {
    return content.length;
  }

  /** The download key, or an empty string for a file that is not in a record. */
  public String fileKey() {
    return fileKey;
  }

  Attachment withKey(String key) {
    return new Attachment(name, contentType, content, key);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Attachment that
        && name.equals(that.name)
        && contentType.equals(that.contentType)
        && Arrays.equals(content, that.content);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, contentType, Arrays.hashCode(content));
  }

  @Override
  public String toString() {
    return "%s (%s, %d bytes, hash %08x)"
        .formatted(name, contentType, content.length, Arrays.hashCode(content));
  }
}
