package io.github.kintoneconnect.source.message;

import java.util.Optional;

/** Downloads attachments. */
public interface AttachmentDownloader {
  /**
   * The content, or nothing if it is longer than {@code maxBytes}. It may throw {@link
   * KintoneException}.
   */
  Optional<byte[]> download(String fileKey, int maxBytes);
}
