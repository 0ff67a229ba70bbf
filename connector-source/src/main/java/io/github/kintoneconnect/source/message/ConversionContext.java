package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.record.Attachment;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the conversion of one record needs, and what it comes across. */
public final class ConversionContext {
  private final AttachmentDownloader files;
  private final Map<String, String> oddValues = new LinkedHashMap<>();
  private final Set<String> doubts = new HashSet<>();
  private @Nullable String table;
  private int row;
  private long room;
  private long downloadedBytes;
  private int downloads;
  private int omittedFiles;

  /** A file's bytes, or why they are left out. */
  static final class Content {
    final byte @Nullable [] bytes;
    final @Nullable String omitted;

    private Content(byte @Nullable [] bytes, @Nullable String omitted) {
      this.bytes = bytes;
      this.omitted = omitted;
    }
  }

  public ConversionContext(AttachmentDownloader files) {
    this.files = files;
  }

  /** For values that hold no file. */
  static ConversionContext withoutFiles() {
    return new ConversionContext((fileKey, maxBytes) -> Optional.empty());
  }

  /**
   * The original text of each value that its field's type cannot hold, by its path in the message.
   */
  public Map<String, String> oddValues() {
    return oddValues;
  }

  /**
   * The ways in which the record does not fit the form, any of which may mean that the form has
   * changed.
   */
  public Set<String> doubts() {
    return doubts;
  }

  public long downloadedBytes() {
    return downloadedBytes;
  }

  public int downloads() {
    return downloads;
  }

  public int omittedFiles() {
    return omittedFiles;
  }

  void enterRow(String tableName, int index) {
    table = tableName;
    row = index;
  }

  void leaveTable() {
    table = null;
  }

  void odd(String name, String original) {
    oddValues.put(table == null ? name : table + "[" + row + "]." + name, original);
    doubt("odd", name);
  }

  void doubt(String kind, String field) {
    doubts.add(kind + " " + field);
  }

  void allowFiles(long bytes) {
    room = bytes;
  }

  Content content(Attachment file, int perFile) {
    if (file.size() > perFile) {
      return omitted("too_large");
    }
    if (file.size() > room) {
      return omitted("message_full");
    }
    Optional<byte[]> content;
    try {
      downloads++;
      content = files.download(file.fileKey(), (int) Math.min(perFile, room));
    } catch (KintoneException e) {
      if (e.kind() != FailureKind.RECORD) {
        throw e;
      }
      return omitted("unavailable");
    }
    if (content.isEmpty()) {
      return omitted("too_large");
    }
    room -= content.get().length;
    downloadedBytes += content.get().length;
    return new Content(content.get(), null);
  }

  private Content omitted(String reason) {
    omittedFiles++;
    return new Content(null, reason);
  }
}
