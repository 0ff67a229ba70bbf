package io.github.kintoneconnect.sink.compare;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Whether writing a value would change a field: {@code 1.50} is {@code 1.5}, choices have no order.
 */
public final class FieldComparison {
  private final WritableForm form;
  private final Map<String, String> contentKeys;

  /** Compares within a form, where {@code contentKeys} gives the upload key of downloaded files. */
  public FieldComparison(WritableForm form, Map<String, String> contentKeys) {
    this.form = form;
    this.contentKeys = contentKeys;
  }

  /** What to send for a wanted value, so that the stored rows and files that stay are kept. */
  public FieldValue valueToSend(String code, FieldValue wanted, @Nullable FieldValue stored) {
    return switch (wanted.kind()) {
      case TABLE -> rowMatcher(code).valueToSend(rows(wanted), rows(stored));
      case ATTACHMENTS ->
          AttachmentMatcher.valueToSend(
              ((FieldValue.Attachments) wanted).files(),
              stored instanceof FieldValue.Attachments old ? old.files() : List.of(),
              this::contentKey);
      case SCALAR, CHOICES, ENTITIES, PERSON -> wanted;
    };
  }

  /**
   * Whether a value that {@link #valueToSend} gave equals the stored one. That is null if it was
   * not read or is hidden, and then equals nothing.
   */
  public boolean same(String code, FieldValue sent, @Nullable FieldValue stored) {
    if (sent instanceof FieldValue.Table table && stored instanceof FieldValue.Table old) {
      return rowMatcher(code).same(table.rows(), old.rows());
    }
    return stored != null
        && (sent.equals(stored)
            || comparableValue(code, sent).equals(comparableValue(code, stored)));
  }

  /** The codes of the subtables among the values that have rows, and one of these columns. */
  public List<String> tablesWithColumns(
      Map<String, FieldValue> values, Collection<String> columns) {
    if (columns.isEmpty()) {
      return List.of();
    }
    return values.keySet().stream()
        .filter(code -> !rows(values.get(code)).isEmpty())
        .filter(
            code ->
                form.field(code).columns().stream()
                    .map(FormField::code)
                    .anyMatch(columns::contains))
        .toList();
  }

  /**
   * The wanted values, where each row that continues a stored one has its cells of these columns.
   */
  public Map<String, FieldValue> withStoredCells(
      Map<String, FieldValue> wanted, Map<String, FieldValue> stored, Collection<String> columns) {
    List<String> tables = tablesWithColumns(wanted, columns);
    if (tables.isEmpty()) {
      return wanted;
    }
    Map<String, FieldValue> values = new LinkedHashMap<>(wanted);
    for (String code : tables) {
      values.put(
          code,
          new TableRowMatcher(form, form.field(code), this, columns)
              .withStoredCells(rows(wanted.get(code)), rows(stored.get(code))));
    }
    return values;
  }

  /** An object that is equal for equal values, subtables excepted. */
  Object comparableValue(String code, FieldValue value) {
    return switch (value.kind()) {
      case SCALAR -> KeyValues.spelling(form.field(code), ((FieldValue.Scalar) value).text());
      case CHOICES -> Set.copyOf(((FieldValue.Choices) value).labels());
      case ENTITIES ->
          ((FieldValue.Entities) value)
              .entities().stream().map(DirectoryEntity::code).collect(Collectors.toSet());
      case ATTACHMENTS ->
          ((FieldValue.Attachments) value)
              .files().stream().map(file -> List.of(file.name(), contentKey(file))).toList();
      case PERSON, TABLE -> value;
    };
  }

  private TableRowMatcher rowMatcher(String code) {
    return new TableRowMatcher(form, form.field(code), this, Set.of());
  }

  private static List<TableRow> rows(@Nullable FieldValue value) {
    return value instanceof FieldValue.Table table ? table.rows() : List.of();
  }

  private String contentKey(AttachedFile file) {
    return contentKeys.getOrDefault(file.fileKey(), file.fileKey());
  }
}
