package io.github.kintoneconnect.common.sync;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.client.form.FieldConstraints;
import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.Objects;
import java.util.zip.CRC32;

/**
 * What a sink writes into the sync field with every record. Apps hold these texts, so later
 * releases must read them.
 *
 * @param partner the id of the record in the other app; 0 if the sync has never written this one
 * @param seen the partner's revision that was written
 * @param revision the revision that the write gave this record. While it still has it, nobody has
 *     edited it since
 * @param wins whether the writing sink took this app for the winner of conflicts
 * @param lacksFiles whether the partner had files that the write could not copy
 * @param unsynced the fields whose values the write could not copy
 */
public record SyncNote(
    long partner,
    long seen,
    long revision,
    boolean wins,
    boolean lacksFiles,
    UnsyncedFields unsynced) {
  public static final String SETTING = "sync.field";
  public static final SyncNote NONE = new SyncNote(0, 0, 0, false);

  private static final int MAX_LENGTH = 100;

  /** The note of a record that got all its partner's files and values. */
  public SyncNote(long partner, long seen, long revision, boolean wins) {
    this(partner, seen, revision, wins, false);
  }

  /** The note of a record that got all its partner's values, but perhaps not all its files. */
  public SyncNote(long partner, long seen, long revision, boolean wins, boolean lacksFiles) {
    this(partner, seen, revision, wins, lacksFiles, UnsyncedFields.NONE);
  }

  /**
   * Reads a record's note. One that came along when a person copied another record is not its own.
   */
  public static SyncNote read(String text, String key) {
    NameValuePairs pairs = new NameValuePairs(text);
    return pairs.hasNumbers("partner", "seen", "revision")
            && pairs.text("key").equals(checksum(key))
        ? of(pairs, pairs.number("revision"))
        : NONE;
  }

  static SyncNote of(NameValuePairs pairs, long revision) {
    return new SyncNote(
        pairs.number("partner"),
        pairs.number("seen"),
        revision,
        pairs.text("wins").equals("true"),
        pairs.text("lacks").equals("files"),
        UnsyncedFields.read(pairs.text("unsynced")));
  }

  /**
   * Throws {@link SettingException} unless the form has a field with this code that can hold notes.
   */
  public static void checkField(long app, Form form, String code) {
    FormField field =
        form.field(code)
            .orElseThrow(
                () ->
                    new SettingException(
                        SETTING,
                        "App "
                            + app
                            + " has no field "
                            + UserText.quote(code)
                            + ". Add a single-line text field with this code to both apps. "
                            + NameSuggestions.forField(code, form.fields())));
    FieldConstraints limits = field.constraints();
    if (field.type() != FormFieldType.SINGLE_LINE_TEXT
        || field.access() != FieldWritability.WRITABLE
        || field.lookup() != null
        || limits.unique()
        || limits.required()
        || Objects.requireNonNullElse(limits.maxLength(), MAX_LENGTH) < MAX_LENGTH) {
      throw new SettingException(
          SETTING,
          UserText.quote(code)
              + " of app "
              + app
              + " cannot hold the sync's notes. Use a single-line text field of its own, with no formula, lookup or limits.");
    }
  }

  /** The failure for records that lack the field, which would make every echo look like an edit. */
  public static SettingException hidden(long app, String code) {
    return new SettingException(
        SETTING,
        "The records of app "
            + app
            + " do not show "
            + UserText.quote(code)
            + ". Let the credentials view and edit it.");
  }

  /** The field's text for the record with this key. */
  public String text(String key) {
    return "partner="
        + partner
        + ";seen="
        + seen
        + ";revision="
        + revision
        + flags()
        + ";key="
        + checksum(key);
  }

  String flags() {
    return ";wins="
        + wins
        + (lacksFiles ? ";lacks=files" : "")
        + (unsynced.isEmpty() ? "" : ";unsynced=" + unsynced.text());
  }

  private static String checksum(String key) {
    CRC32 crc = new CRC32();
    crc.update(key.getBytes(UTF_8));
    return Long.toHexString(crc.getValue());
  }
}
