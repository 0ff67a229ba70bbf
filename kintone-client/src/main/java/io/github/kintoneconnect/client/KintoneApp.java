package io.github.kintoneconnect.client;

import io.github.kintoneconnect.client.comment.CommentPage;
import io.github.kintoneconnect.client.comment.Mention;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.process.ProcessSettings;
import io.github.kintoneconnect.client.process.StatusChange;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.client.write.SavedRecord;
import io.github.kintoneconnect.client.write.WriteRequest;
import java.util.List;
import java.util.Optional;

/**
 * The calls on one app. Each throws {@link KintoneException} when it fails; backing off and trying
 * again is the caller's decision.
 */
public interface KintoneApp {
  long id();

  /** The app's display name. */
  String name();

  Form form();

  NumberPrecision numberPrecision();

  RecordPage records(Query query);

  /**
   * Runs up to 20 writes in order as one bulkRequest: all are committed, or none. More than {@link
   * #maxWritesPerCall} fail as {@code BULK_REQUEST_REFUSED}, with nothing written.
   *
   * @return for each write, its records in order; for a delete, none
   */
  List<List<SavedRecord>> write(List<WriteRequest> writes);

  /** 20, or 1 once Kintone has refused a bulkRequest under OAuth and plain calls are used. */
  int maxWritesPerCall();

  /** A page of a record's comments, after skipping the {@code offset} newest. */
  CommentPage comments(long record, int offset);

  /** Adds a comment and returns its id. Sending it twice adds it twice. */
  long addComment(long record, String text, List<Mention> mentions);

  ProcessSettings processSettings(ProcessSettings.Language language);

  /** Takes an action on each of up to 100 records: on all of them, or on none. */
  List<SavedRecord> changeStatuses(List<StatusChange> changes);

  /** The content of a file in a record, or nothing if it is longer than {@code maxBytes}. */
  Optional<byte[]> download(String fileKey, int maxBytes);

  /** Uploads a file, and returns a key that one record can use within three days. */
  String upload(String name, String contentType, byte[] content);
}
