package io.github.kintoneconnect.common.sync;

import java.util.Optional;

/**
 * The header that tells a sink which version of which record a message is.
 *
 * @param revision 0 for a deletion
 * @param note the record's own; of a deleted one, only the partner is known
 */
public record SyncOrigin(long id, long revision, SyncNote note) {
  public static final String HEADER = "kintone.sync";

  public static SyncOrigin ofDeletion(long id, long partner) {
    return new SyncOrigin(id, 0, new SyncNote(partner, 0, 0, false));
  }

  public static Optional<SyncOrigin> read(String header) {
    NameValuePairs pairs = new NameValuePairs(header);
    if (!pairs.hasNumbers("id", "revision", "partner", "seen", "written")) {
      return Optional.empty();
    }
    SyncNote note = SyncNote.of(pairs, pairs.number("written"));
    return Optional.of(new SyncOrigin(pairs.number("id"), pairs.number("revision"), note));
  }

  /** Whether this version is the sync's own write. */
  public boolean isEcho() {
    return revision > 0 && revision == note.revision();
  }

  public String header() {
    return "id="
        + id
        + ";revision="
        + revision
        + ";partner="
        + note.partner()
        + ";seen="
        + note.seen()
        + ";written="
        + note.revision()
        + note.flags();
  }
}
