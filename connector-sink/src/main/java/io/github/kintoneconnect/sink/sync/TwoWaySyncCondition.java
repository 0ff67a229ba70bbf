package io.github.kintoneconnect.sink.sync;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.common.sync.SyncOrigin;
import io.github.kintoneconnect.sink.compare.RowAndFileIds;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.TwoWaySyncConfig;
import io.github.kintoneconnect.sink.convert.FileUpload;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.CurrentRecord;
import io.github.kintoneconnect.sink.plan.WriteCondition;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Decides on the events of a two-way sync. An event is written when it was made in knowledge of all
 * that people have done to the record here. Otherwise both sides were edited, and the same side
 * wins at both sinks. A deletion beats any edit, but only of the record that it was paired with.
 */
public final class TwoWaySyncCondition implements WriteCondition {
  /** What a sync note takes besides its unsynced fields, with ids and revisions of usual sizes. */
  private static final int NOTE_LENGTH = 88;

  /** Room for 100 fields. */
  private static final int MAX_UNSYNCED_LENGTH = 300;

  private final TwoWaySyncConfig config;
  private final boolean deletes;

  private enum Relation {
    FOLLOWS,
    REPLAY,
    DELETED_HERE,
    CONFLICT
  }

  private TwoWaySyncCondition(TwoWaySyncConfig config, boolean deletes) {
    this.config = config;
    this.deletes = deletes;
  }

  /** The condition of a sink that has {@code sync.field}. */
  public static Optional<WriteCondition> of(SinkConfig sink) {
    return sink.sync().map(sync -> new TwoWaySyncCondition(sync, sink.deletes()));
  }

  @Override
  public boolean needsRecord(RecordChange change) {
    return true;
  }

  @Override
  public void checkForm(WritableForm form) {
    SyncNote.checkField(form.app(), form.form(), config.field());
  }

  @Override
  public Optional<RecordChange> decideBeforeConverting(SinkEvent event) {
    return EchoFilter.check(event, config);
  }

  @Override
  public boolean guardsEveryWrite() {
    return true;
  }

  @Override
  public Optional<String> settingThatNeedsViewing() {
    return Optional.of(SyncNote.SETTING);
  }

  @Override
  public List<String> fieldsToRead() {
    return List.of(config.field());
  }

  @Override
  public void checkRecord(WritableForm form, KintoneRecord record) {
    if (!record.values().containsKey(config.field())) {
      throw SyncNote.hidden(form.app(), config.field());
    }
  }

  @Override
  public Decision decide(RecordChange change, CurrentRecord current, WritableForm form) {
    if (current.planned()) {
      return Decision.WAIT;
    }
    SyncOrigin origin = EchoFilter.originOf(change.event()).orElseThrow();
    if (change.kind() == RecordChange.Kind.DELETE) {
      return deletion(change, origin, current);
    }
    return switch (relation(change, current)) {
      case FOLLOWS -> write(change, origin, current, form);
      case REPLAY -> Decision.skip("The record already has this version, or a later one.");
      case DELETED_HERE -> Decision.skip("The record was deleted in this app.");
      case CONFLICT ->
          config.wins() ? win(change, origin, current) : write(change, origin, current, form);
    };
  }

  @Override
  public boolean isConflict(RecordChange change, CurrentRecord current) {
    // Records that both apps had before the sync began meet this way too, and nobody lost an edit.
    return change.kind() == RecordChange.Kind.WRITE
        && relation(change, current) == Relation.CONFLICT
        && (noteOf(change, current).partner() != 0
            || EchoFilter.originOf(change.event()).orElseThrow().note().partner() != 0);
  }

  private Relation relation(RecordChange change, CurrentRecord current) {
    SyncOrigin origin = EchoFilter.originOf(change.event()).orElseThrow();
    SyncNote theirs = origin.note();
    if (deletes && theirs.partner() != 0 && theirs.partner() != current.id()) {
      // Its partner is gone, and that deletion is on its way to the event's own record.
      return Relation.DELETED_HERE;
    } else if (current.isAbsent()) {
      return Relation.FOLLOWS;
    }
    SyncNote ours = noteOf(change, current);
    if (ours.partner() > origin.id()
        || (ours.partner() == origin.id() && ours.seen() >= origin.revision())) {
      return Relation.REPLAY;
    }
    boolean unedited = ours.revision() == current.revision();
    boolean known = theirs.partner() == current.id() && theirs.seen() >= current.revision();
    // The other sink takes this record's events for those of a deleted one, so it cannot win.
    boolean orphaned = deletes && ours.partner() != 0 && ours.partner() != origin.id();
    return unedited || known || orphaned ? Relation.FOLLOWS : Relation.CONFLICT;
  }

  /**
   * A record that is added in place of a deleted copy would never get the winner's values: with
   * deletes off, nothing else moves the winner's record. A sync note that is no echo has it sent
   * again.
   */
  private Decision win(RecordChange change, SyncOrigin origin, CurrentRecord current) {
    boolean snapshot = change.event().header("kintone.op").filter("snapshot"::equals).isPresent();
    if (deletes || snapshot || origin.note().partner() == current.id()) {
      return Decision.skip("It was edited in both apps, and this app wins.");
    }
    SyncNote note =
        new SyncNote(
            origin.id(), origin.revision(), 0, true, false, noteOf(change, current).unsynced());
    return Decision.apply(
        Map.of(config.field(), new FieldValue.Text(note.text(change.key()))), current.revision());
  }

  private Decision write(
      RecordChange change, SyncOrigin origin, CurrentRecord current, WritableForm form) {
    HiddenValueGuard guard =
        new HiddenValueGuard(
            form, current, origin.note().unsynced(), noteOf(change, current).unsynced());
    Map<String, FieldValue> values = new LinkedHashMap<>(change.values());
    values.remove(config.field());
    values = guard.filter(values, change.unavailable());
    if (origin.note().lacksFiles()) {
      // A file that never reached the other app is missing there although nobody removed it.
      values =
          RowAndFileIds.replaceFiles(
              values,
              files -> Stream.concat(files.stream(), Stream.of(FileUpload.UNSEEN)).toList());
    }
    SyncNote note =
        new SyncNote(
            origin.id(),
            origin.revision(),
            current.revision() + 1,
            config.wins(),
            change.leavesFilesOut(),
            guard.unsynced(roomForUnsyncedFields(form)));
    values.put(config.field(), new FieldValue.Text(note.text(change.key())));
    return new Decision(
        Decision.Action.APPLY,
        values,
        current.isAbsent() ? Decision.NO_RECORD : current.revision(),
        guard.warning());
  }

  private int roomForUnsyncedFields(WritableForm form) {
    Integer maxLength = form.field(config.field()).constraints().maxLength();
    return maxLength == null
        ? MAX_UNSYNCED_LENGTH
        : Math.min(MAX_UNSYNCED_LENGTH, maxLength - NOTE_LENGTH);
  }

  private Decision deletion(RecordChange change, SyncOrigin origin, CurrentRecord current) {
    if (current.isAbsent()) {
      return Decision.apply(Map.of(), null);
    } else if (noteOf(change, current).partner() != origin.id()
        && origin.note().partner() != current.id()) {
      return Decision.skip(
          "This app's record is not the one that the deleted record was paired with.");
    } else if (change.event().header(KeyValues.CHANGED_HEADER).isPresent()) {
      // The echo of this deletion would take the renamed record with it if it got its old key back.
      return Decision.reject(
          change,
          "The record's key was changed in the other app, and a two-way sync deletes nothing for that. This app gets the record under its new key: delete the old one by hand.");
    }
    return Decision.apply(Map.of(), null);
  }

  private SyncNote noteOf(RecordChange change, CurrentRecord current) {
    return current.values().get(config.field()) instanceof FieldValue.Scalar text
        ? SyncNote.read(text.text(), change.key())
        : SyncNote.NONE;
  }
}
