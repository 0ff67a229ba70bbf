package io.github.kintoneconnect.sink.compare;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.sink.convert.FileUpload;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rows and files: the parts of a value that Kintone knows by ids of its own. */
public final class RowAndFileIds {
  private RowAndFileIds() {}

  public static boolean hasRowsOrFiles(FieldValue value) {
    return switch (value.kind()) {
      case TABLE, ATTACHMENTS -> true;
      case SCALAR, CHOICES, ENTITIES, PERSON -> false;
    };
  }

  /** The files in a value, those in a table's cells included. */
  public static Stream<AttachedFile> files(FieldValue value) {
    return switch (value.kind()) {
      case TABLE ->
          ((FieldValue.Table) value)
              .rows().stream()
                  .flatMap(row -> row.cells().values().stream())
                  .flatMap(RowAndFileIds::files);
      case ATTACHMENTS -> ((FieldValue.Attachments) value).files().stream();
      case SCALAR, CHOICES, ENTITIES, PERSON -> Stream.empty();
    };
  }

  /** The value with each list of files replaced, those in a subtable's cells included. */
  public static FieldValue replaceFiles(
      FieldValue value, UnaryOperator<List<AttachedFile>> replacement) {
    return switch (value.kind()) {
      case TABLE ->
          new FieldValue.Table(
              ((FieldValue.Table) value)
                  .rows().stream()
                      .map(row -> new TableRow(row.id(), replaceFiles(row.cells(), replacement)))
                      .toList());
      case ATTACHMENTS ->
          new FieldValue.Attachments(replacement.apply(((FieldValue.Attachments) value).files()));
      case SCALAR, CHOICES, ENTITIES, PERSON -> value;
    };
  }

  public static Map<String, FieldValue> replaceFiles(
      Map<String, FieldValue> values, UnaryOperator<List<AttachedFile>> replacement) {
    Map<String, FieldValue> replaced = new LinkedHashMap<>();
    values.forEach((code, value) -> replaced.put(code, replaceFiles(value, replacement)));
    return replaced;
  }

  /** Whether some row says less than all about its files, so that the stored ones must stay. */
  public static boolean leavesFilesOpen(FormField table, @Nullable FieldValue value) {
    return value instanceof FieldValue.Table wanted
        && table.columns().stream()
            .filter(column -> column.type() == FormFieldType.FILE)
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
