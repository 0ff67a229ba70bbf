package io.github.kintoneconnect.sink.compare;

import io.github.kintoneconnect.client.form.FieldType;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.Attachment;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.sink.convert.FileUpload;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rows and files: the parts of a value that Kintone knows by ids of its own. */
public final class RowAndFileIds {
  private RowAndFileIds() {}

  public static boolean areIn(FieldValue value) {
    return value instanceof FieldValue.Table || value instanceof FieldValue.Attachments;
  }

  /** The files in a value, those in a table's cells included. */
  public static Stream<Attachment> files(FieldValue value) {
    if (value instanceof FieldValue.Table table) {
      return table.rows().stream()
          .flatMap(row -> row.cells().values().stream())
          .flatMap(RowAndFileIds::files);
    }
    return value instanceof FieldValue.Attachments attachments
        ? attachments.files().stream()
        : Stream.empty();
  }

  /** The values with lists of files that add to the stored ones, and remove none. */
  public static Map<String, FieldValue> onlyAddingFiles(Map<String, FieldValue> values) {
    Map<String, FieldValue> adding = new LinkedHashMap<>();
    values.forEach((code, value) -> adding.put(code, onlyAddingFiles(value)));
    return adding;
  }

  private static FieldValue onlyAddingFiles(FieldValue value) {
    if (value instanceof FieldValue.Table table) {
      return new FieldValue.Table(
          table.rows().stream()
              .map(row -> new TableRow(row.id(), onlyAddingFiles(row.cells())))
              .toList());
    }
    return value instanceof FieldValue.Attachments
        ? new FieldValue.Attachments(
            Stream.concat(files(value), Stream.of(FileUpload.UNSEEN)).toList())
        : value;
  }

  /** Whether some row says less than all about its files, so that the stored ones must stay. */
  public static boolean leavesFilesOpen(FormField table, @Nullable FieldValue value) {
    return value instanceof FieldValue.Table wanted
        && table.columns().stream()
            .filter(column -> column.type() == FieldType.FILE)
            .anyMatch(
                column ->
                    !wanted.rows().stream()
                        .allMatch(
                            row ->
                                row.cells().get(column.code())
                                        instanceof FieldValue.Attachments cell
                                    && cell.files().stream().allMatch(FileUpload::hasContent)));
  }
}
