package io.github.kintoneconnect.sink.compare;

import io.github.kintoneconnect.client.record.Attachment;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Whether writing a value would change a field: {@code 1.50} is {@code 1.5}, choices have no order.
 */
public final class FieldComparison {
  private final WritableForm layout;
  private final Map<String, String> contentKeys;

  /** Compares within a form, where {@code contentKeys} gives the upload key of downloaded files. */
  public FieldComparison(WritableForm layout, Map<String, String> contentKeys) {
    this.layout = layout;
    this.contentKeys = contentKeys;
  }

  /** What to send for a wanted value, so that the stored rows and files that stay are kept. */
  public FieldValue keeping(String code, FieldValue wanted, @Nullable FieldValue stored) {
    if (wanted instanceof FieldValue.Table table) {
      return new TableRowMatcher(layout, layout.field(code), this)
          .keeping(table.rows(), stored instanceof FieldValue.Table old ? old.rows() : List.of());
    } else if (wanted instanceof FieldValue.Attachments files) {
      return AttachmentMatcher.keeping(
          files.files(),
          stored instanceof FieldValue.Attachments old ? old.files() : List.of(),
          this::contentKey);
    }
    return wanted;
  }

  /** Whether a value that {@link #keeping} gave equals the stored one, which is null if unknown. */
  public boolean same(String code, FieldValue sent, @Nullable FieldValue stored) {
    if (sent instanceof FieldValue.Table table && stored instanceof FieldValue.Table old) {
      return new TableRowMatcher(layout, layout.field(code), this).same(table.rows(), old.rows());
    }
    return stored != null
        && (sent.equals(stored) || essence(code, sent).equals(essence(code, stored)));
  }

  /** An object that is equal for equal values, tables excepted. */
  Object essence(String code, FieldValue value) {
    if (value instanceof FieldValue.Scalar scalar) {
      return KeyValues.spelling(layout.field(code), scalar.text());
    } else if (value instanceof FieldValue.Choices choices) {
      return Set.copyOf(choices.labels());
    } else if (value instanceof FieldValue.Entities selected) {
      return selected.entities().stream().map(DirectoryEntity::code).collect(Collectors.toSet());
    } else if (value instanceof FieldValue.Attachments files) {
      return files.files().stream().map(file -> List.of(file.name(), contentKey(file))).toList();
    }
    return value;
  }

  private String contentKey(Attachment file) {
    return contentKeys.getOrDefault(file.fileKey(), file.fileKey());
  }
}
