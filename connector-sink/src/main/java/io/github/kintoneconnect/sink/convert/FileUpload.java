package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.record.AttachedFile;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A file's content. Until it is uploaded, its key is made from its digest. */
public final class FileUpload {
  /** The key of a file that an event only names. */
  static final String NO_CONTENT = "content:none";

  /** The key of a file whose content the producer says that it left out. */
  public static final String OMITTED = "content:omitted";

  /** Stands in a list for the files that its producer never got. */
  public static final AttachedFile UNSEEN = new AttachedFile(NO_CONTENT, "", "", -1);

  private final byte[] content;
  private final String key;

  public FileUpload(byte[] content) {
    this.content = content;
    try {
      this.key =
          "content:"
              + HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(content));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256.", e);
    }
  }

  /** Whether a file of an event came with its content. */
  public static boolean hasContent(AttachedFile file) {
    return !file.fileKey().equals(NO_CONTENT) && !file.fileKey().equals(OMITTED);
  }

  public String key() {
    return key;
  }

  public byte[] content() {
    return content;
  }
}
