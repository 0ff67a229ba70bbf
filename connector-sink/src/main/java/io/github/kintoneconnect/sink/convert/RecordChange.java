package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one event asks of the app.
 *
 * @param key the update key's value in its one spelling; empty if there is none
 * @param values by field code; a file's key is a {@link FileUpload}'s
 * @param uploads the contents of the event's files, by key
 * @param leavesFilesOut whether the event names files that cannot be uploaded
 * @param unavailable the fields and subtable columns whose values the producer did not know
 * @param note why the event is skipped or rejected
 * @param rejectedPart what a rejection is about: a field's code, {@link #DELETIONS}, or else empty
 * @param needsFreshForm whether a change of the form could give another result
 * @param row null unless the event is one row of a table. Removing a row is a write of its record
 */
public record RecordChange(
    SinkEvent event,
    Kind kind,
    String key,
    Map<String, FieldValue> values,
    Map<String, FileUpload> uploads,
    boolean leavesFilesOut,
    List<String> unavailable,
    @Nullable Long expectedRevision,
    String note,
    String rejectedPart,
    List<String> warnings,
    boolean needsFreshForm,
    @Nullable RowChange row) {

  /** A change that is not about one row. */
  public RecordChange(
      SinkEvent event,
      Kind kind,
      String key,
      Map<String, FieldValue> values,
      Map<String, FileUpload> uploads,
      boolean leavesFilesOut,
      List<String> unavailable,
      @Nullable Long expectedRevision,
      String note,
      String rejectedPart,
      List<String> warnings,
      boolean needsFreshForm) {
    this(
        event,
        kind,
        key,
        values,
        uploads,
        leavesFilesOut,
        unavailable,
        expectedRevision,
        note,
        rejectedPart,
        warnings,
        needsFreshForm,
        null);
  }

  /** What the rejection of a deletion is about. No field can have this code. */
  public static final String DELETIONS = "$deletions";

  /** What is to be done. */
  public enum Kind {
    WRITE,
    DELETE,
    SKIP,
    /** A deletion while {@code delete.enabled} is off. */
    SKIP_DELETION,
    REJECT,
    /** A rejection that a wrong setting would cause for every event. */
    MISMATCH
  }

  public static RecordChange skip(SinkEvent event, Kind kind, String note, List<String> warnings) {
    return new RecordChange(
        event, kind, "", Map.of(), Map.of(), false, List.of(), null, note, "", warnings, false);
  }

  static RecordChange deletion(
      SinkEvent event, String key, @Nullable Long revision, List<String> keyWarnings) {
    return new RecordChange(
        event,
        Kind.DELETE,
        key,
        Map.of(),
        Map.of(),
        false,
        List.of(),
        revision,
        "",
        "",
        Stream.concat(warningsOfDeletion(event).stream(), keyWarnings.stream()).toList(),
        false);
  }

  public static RecordChange rejection(
      SinkEvent event, String key, BadEventException cause, String rejectedPart) {
    return new RecordChange(
        event,
        cause.isMismatch() ? Kind.MISMATCH : Kind.REJECT,
        key,
        Map.of(),
        Map.of(),
        false,
        List.of(),
        null,
        cause.problem(),
        rejectedPart,
        List.of(),
        event.kind() != SinkEvent.Kind.UNREADABLE);
  }

  static List<String> warningsOfDeletion(SinkEvent event) {
    return event.note().isEmpty() ? List.of() : List.of(event.note());
  }

  /** The same change, as the outcome of the event before its markers were applied. */
  RecordChange of(SinkEvent original) {
    boolean rejected = kind == Kind.REJECT || kind == Kind.MISMATCH;
    return new RecordChange(
        original,
        kind,
        key,
        values,
        uploads,
        leavesFilesOut,
        unavailable,
        expectedRevision,
        note,
        rejectedPart,
        warnings,
        needsFreshForm || (rejected && original.kind() != SinkEvent.Kind.UNREADABLE),
        row);
  }

  /** The same change, as a write of one row. Its values then hold that row as the table. */
  RecordChange asRow(String table, RowChange change) {
    List<TableRow> rows =
        change.removes() ? List.of() : List.of(new TableRow(null, change.cells()));
    return new RecordChange(
        event,
        Kind.WRITE,
        key,
        Map.of(table, new FieldValue.Table(rows)),
        uploads,
        leavesFilesOut,
        unavailable,
        null,
        note,
        rejectedPart,
        warnings,
        needsFreshForm,
        change);
  }

  /** Whether it deletes a record or removes a row. */
  public boolean deletes() {
    return kind == Kind.DELETE || (row != null && row.removes());
  }

  public boolean touchesRecord() {
    return kind == Kind.WRITE || kind == Kind.DELETE;
  }
}
