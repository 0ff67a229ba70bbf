package io.github.kintoneconnect.sink.compare;

import io.github.kintoneconnect.client.record.Attachment;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.sink.coerce.Upload;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Decides which of a field's stored files stay. Kintone drops each whose key is not sent again. */
final class StoredFiles {
  private StoredFiles() {}

  static FieldValue keeping(
      List<Attachment> wanted, List<Attachment> stored, Function<Attachment, String> contentKey) {
    List<Attachment> unclaimed = new ArrayList<>(stored);
    List<Attachment> files = new ArrayList<>();
    boolean wholeList = true;
    for (Attachment file : wanted) {
      boolean hasContent = Upload.hasContent(file);
      Optional<Attachment> kept =
          unclaimed.stream()
              .filter(
                  old ->
                      old.name().equals(file.name())
                          && (!hasContent || contentKey.apply(old).equals(file.fileKey())))
              .findFirst();
      kept.ifPresent(unclaimed::remove);
      if (kept.isPresent() || hasContent) {
        files.add(kept.orElse(file));
      }
      wholeList &= hasContent || (kept.isPresent() && file.fileKey().equals(Upload.OMITTED));
    }
    if (wholeList) {
      return new FieldValue.Attachments(files);
    }
    // A list that cannot be written whole removes only the files that it replaces.
    List<Attachment> added = files.stream().filter(file -> !stored.contains(file)).toList();
    Stream<Attachment> staying =
        stored.stream()
            .filter(
                old ->
                    files.contains(old)
                        || added.stream().noneMatch(file -> file.name().equals(old.name())));
    return new FieldValue.Attachments(Stream.concat(staying, added.stream()).toList());
  }
}
