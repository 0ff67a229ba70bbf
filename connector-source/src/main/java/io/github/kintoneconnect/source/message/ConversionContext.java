package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.record.AttachedFile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the conversion of one record needs, and what it comes across. */
public final class ConversionContext {
  private final AttachmentDownloader files;
  private final Map<String, String> oddValues = new LinkedHashMap<>();
  private final Set<String> formMismatches = new HashSet<>();
  private final Set<String> hiddenFields = new LinkedHashSet<>();
  private final List<String> trimmedFields = new ArrayList<>();
  private long oversizedBytes;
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
  public Set<String> formMismatches() {
    return formMismatches;
  }

  /** The names of the fields that the record lacks, with a subtable's column as TABLE.COLUMN. */
  public Set<String> hiddenFields() {
    return hiddenFields;
  }

  /** The names of the fields that were left null to make the message fit. */
  public List<String> trimmedFields() {
    return trimmedFields;
  }

  /** The message's size before any trimming if that is over the limit, or else 0. */
  public long oversizedBytes() {
    return oversizedBytes;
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

  /** For a row that has a message of its own. */
  ConversionContext forRow() {
    return new ConversionContext(files);
  }

  /** Takes over what the conversion of such a row has come across. */
  void addRow(String tableName, int index, ConversionContext ofRow) {
    ofRow.oddValues.forEach(
        (name, text) -> oddValues.put(tableName + "[" + index + "]." + name, text));
    ofRow.trimmedFields.forEach(name -> trimmedFields.add(tableName + "[" + index + "]." + name));
    ofRow.hiddenFields.forEach(name -> hiddenFields.add(tableName + "." + name));
    formMismatches.addAll(ofRow.formMismatches);
    oversizedBytes = Math.max(oversizedBytes, ofRow.oversizedBytes);
    downloadedBytes += ofRow.downloadedBytes;
    downloads += ofRow.downloads;
    omittedFiles += ofRow.omittedFiles;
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
    formMismatch("odd", name);
  }

  /** Kintone leaves a field out of a record when the caller may not view it in that record. */
  void missing(String code, String name) {
    hiddenFields.add(table == null ? name : table + "." + name);
    formMismatch("missing", code);
  }

  void oversized(long bytes) {
    oversizedBytes = bytes;
  }

  void trimmed(String name) {
    trimmedFields.add(name);
    oddValues.keySet().removeAll(oddValuesOf(name).keySet());
  }

  /** The odd values of one field, or of the cells of one subtable. */
  Map<String, String> oddValuesOf(String name) {
    return oddValues.entrySet().stream()
        .filter(odd -> odd.getKey().equals(name) || odd.getKey().startsWith(name + "["))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** The fields whose null means "not known". */
  List<String> unavailableFields() {
    return hiddenFields.isEmpty()
        ? trimmedFields
        : Stream.concat(hiddenFields.stream(), trimmedFields.stream()).toList();
  }

  void formMismatch(String kind, String field) {
    formMismatches.add(kind + " " + field);
  }

  void allowFiles(long bytes) {
    room = bytes;
  }

  Content content(AttachedFile file, int perFile) {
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
