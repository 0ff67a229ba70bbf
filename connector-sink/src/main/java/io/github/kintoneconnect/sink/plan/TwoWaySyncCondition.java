package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.common.sync.SyncOrigin;
import io.github.kintoneconnect.sink.compare.RowAndFileIds;
import io.github.kintoneconnect.sink.config.TwoWaySyncConfig;
import io.github.kintoneconnect.sink.convert.RecordChange;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Rules on the events of a two-way sync. An event is written when it was made in knowledge of all
 * that people have done to the record here. Otherwise both sides were edited, and the same side
 * wins at both sinks. A deletion beats any edit, but only of the record that it was paired with.
 */
final class TwoWaySyncCondition implements WriteCondition {
  private final TwoWaySyncConfig rules;
  private final boolean deletes;

  private enum Meeting {
    FOLLOWS,
    REPLAY,
    DELETED_HERE,
    CONFLICT
  }

  TwoWaySyncCondition(TwoWaySyncConfig rules, boolean deletes) {
    this.rules = rules;
    this.deletes = deletes;
  }

  @Override
  public boolean needsRecord(RecordChange change) {
    return true;
  }

  @Override
  public Optional<String> stampField() {
    return Optional.of(rules.field());
  }

  @Override
  public Ruling rule(RecordChange change, CurrentRecord current) {
    if (current.planned()) {
      return new Wait();
    }
    SyncOrigin origin = change.event().syncOrigin().orElseThrow();
    if (change.kind() == RecordChange.Kind.DELETE) {
      return deletion(change, origin, current);
    }
    return switch (meeting(change, current)) {
      case FOLLOWS -> write(change, origin, current);
      case REPLAY -> new Skip("The record already has this version, or a later one.");
      case DELETED_HERE -> new Skip("The record was deleted in this app.");
      case CONFLICT -> rules.wins() ? win(change, origin, current) : write(change, origin, current);
    };
  }

  @Override
  public boolean isConflict(RecordChange change, CurrentRecord current) {
    // Records that both apps had before the sync began meet this way too, and nobody lost an edit.
    return change.kind() == RecordChange.Kind.WRITE
        && meeting(change, current) == Meeting.CONFLICT
        && (stamp(change, current).partner() != 0
            || change.event().syncOrigin().orElseThrow().stamp().partner() != 0);
  }

  private Meeting meeting(RecordChange change, CurrentRecord current) {
    SyncOrigin origin = change.event().syncOrigin().orElseThrow();
    SyncNote theirs = origin.stamp();
    if (deletes && theirs.partner() != 0 && theirs.partner() != current.id()) {
      // Its partner is gone, and that deletion is on its way to the event's own record.
      return Meeting.DELETED_HERE;
    } else if (current.isAbsent()) {
      return Meeting.FOLLOWS;
    }
    SyncNote ours = stamp(change, current);
    if (ours.partner() > origin.id()
        || (ours.partner() == origin.id() && ours.seen() >= origin.revision())) {
      return Meeting.REPLAY;
    }
    boolean unedited = ours.revision() == current.revision();
    boolean known = theirs.partner() == current.id() && theirs.seen() >= current.revision();
    // The other sink takes this record's events for those of a deleted one, so it cannot win.
    boolean orphaned = deletes && ours.partner() != 0 && ours.partner() != origin.id();
    return unedited || known || orphaned ? Meeting.FOLLOWS : Meeting.CONFLICT;
  }

  /**
   * A record that is added in place of a deleted copy would never get the winner's values: with
   * deletes off, nothing else moves the winner's record. A stamp that is no echo has it sent again.
   */
  private Ruling win(RecordChange change, SyncOrigin origin, CurrentRecord current) {
    boolean snapshot = change.event().header("kintone.op").filter("snapshot"::equals).isPresent();
    if (deletes || snapshot || origin.stamp().partner() == current.id()) {
      return new Skip("It was edited in both apps, and this app wins.");
    }
    SyncNote stamp = new SyncNote(origin.id(), origin.revision(), 0, true);
    return new Apply(
        Map.of(rules.field(), new FieldValue.Text(stamp.text(change.key()))), current.revision());
  }

  private Ruling write(RecordChange change, SyncOrigin origin, CurrentRecord current) {
    // A file that never reached the other app is missing there although nobody removed it.
    Map<String, FieldValue> values =
        new LinkedHashMap<>(
            origin.stamp().lacksFiles()
                ? RowAndFileIds.onlyAddingFiles(change.values())
                : change.values());
    SyncNote stamp =
        new SyncNote(
            origin.id(),
            origin.revision(),
            current.revision() + 1,
            rules.wins(),
            change.leavesFilesOut());
    values.put(rules.field(), new FieldValue.Text(stamp.text(change.key())));
    return new Apply(values, current.isAbsent() ? Apply.NO_RECORD : current.revision());
  }

  private Ruling deletion(RecordChange change, SyncOrigin origin, CurrentRecord current) {
    if (current.isAbsent()) {
      return new Apply(Map.of(), null);
    } else if (stamp(change, current).partner() != origin.id()
        && origin.stamp().partner() != current.id()) {
      return new Skip("This app's record is not the one that the deleted record was paired with.");
    } else if (change.event().header(KeyValues.CHANGED_HEADER).isPresent()) {
      // The echo of this deletion would take the renamed record with it if it got its old key back.
      return new Reject(
          "The record's key was changed in the other app, and a two-way sync deletes nothing for that. This app gets the record under its new key: delete the old one by hand.");
    }
    return new Apply(Map.of(), null);
  }

  private SyncNote stamp(RecordChange change, CurrentRecord current) {
    return current.values().get(rules.field()) instanceof FieldValue.Scalar text
        ? SyncNote.read(text.text(), change.key())
        : SyncNote.NONE;
  }
}
