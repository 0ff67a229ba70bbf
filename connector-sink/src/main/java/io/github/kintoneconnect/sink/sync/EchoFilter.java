package io.github.kintoneconnect.sink.sync;

import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.common.sync.SyncOrigin;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TwoWaySyncConfig;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.util.List;
import java.util.Optional;

/** Keeps out the events that the sync's own writes caused, and those that could be such echoes. */
final class EchoFilter {
  private EchoFilter() {}

  /** Which version of which record an event is, by the header that the source gave it. */
  static Optional<SyncOrigin> originOf(SinkEvent event) {
    return event.header(SyncOrigin.HEADER).flatMap(SyncOrigin::read);
  }

  /** The skip or rejection of an event that must not be written, or else nothing. */
  static Optional<RecordChange> check(SinkEvent event, TwoWaySyncConfig config) {
    if (event.kind() == SinkEvent.Kind.UNREADABLE || event.kind() == SinkEvent.Kind.IGNORED) {
      return Optional.empty();
    }
    Optional<SyncOrigin> origin = originOf(event);
    if (origin.isEmpty()) {
      BadEventException noHeader =
          BadEventException.mismatch(
              "It has no "
                  + SyncOrigin.HEADER
                  + " header, so it could be an echo. Set "
                  + SyncNote.SETTING
                  + " on the source too, and keep the headers.");
      return Optional.of(RecordChange.rejection(event, "", noHeader, ""));
    }
    return origin.filter(SyncOrigin::isEcho).map(echo -> skipEcho(event, echo, config));
  }

  private static RecordChange skipEcho(SinkEvent event, SyncOrigin echo, TwoWaySyncConfig config) {
    List<String> warnings =
        echo.note().wins() == config.wins()
            ? List.of(
                "The other sink wrote a record with the same "
                    + SinkSettings.SYNC_CONFLICT_WINNER
                    + " as this one has. Unless that has since been changed, edits on both sides will leave the apps different: one sink needs this_app, and the other other_app.")
            : List.of();
    return RecordChange.skip(
        event, RecordChange.Kind.SKIP, "It is the echo of a write by the sync.", warnings);
  }
}
