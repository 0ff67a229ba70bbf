package io.github.kintoneconnect.simulator;

import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Uploads, whose keys work once and for three days, and the files of records, which have other
 * keys.
 */
final class FileStore {
  private static final Duration UPLOAD_LIFETIME = Duration.ofDays(3);

  /** A file and the record that it was attached to. */
  record Attached(Attachment file, AppState app, long recordId) {}

  private record Upload(Attachment file, Instant expiry) {}

  private final Map<String, Upload> uploads = new ConcurrentHashMap<>();
  private final Map<String, Attached> attached = new ConcurrentHashMap<>();
  private long lastKey;
  volatile boolean rollbackSpendsUploads;

  String upload(Attachment file, Instant now) {
    String key = UUID.randomUUID().toString();
    uploads.put(key, new Upload(file, now.plus(UPLOAD_LIFETIME)));
    return key;
  }

  Attachment takeUpload(String key, WriteTransaction transaction) {
    Upload upload = uploads.remove(key);
    if (upload == null || !transaction.now.isBefore(upload.expiry())) {
      throw ErrorCode.GAIA_BL01.refusal(key);
    }
    if (!rollbackSpendsUploads) {
      transaction.onRollback(() -> uploads.put(key, upload));
    }
    return upload.file();
  }

  String attach(Attachment file, AppState app, long recordId, WriteTransaction transaction) {
    String key = String.format(Locale.ROOT, "F%048X", ++lastKey);
    attached.put(key, new Attached(file.withKey(key), app, recordId));
    transaction.onRollback(() -> attached.remove(key));
    return key;
  }

  Attached get(String key) {
    Attached file = attached.get(key);
    if (file == null) {
      throw ErrorCode.GAIA_BL01.refusal(key);
    }
    return file;
  }
}
