package io.github.kintoneconnect.sink.compare;

import io.github.kintoneconnect.client.record.Attachment;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.sink.convert.FileUpload;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;

/** Decides which of a field's stored files stay. Kintone drops each whose key is not sent again. */
final class AttachmentMatcher {
  private AttachmentMatcher() {}

  static FieldValue valueToSend(
      List<Attachment> wanted, List<Attachment> stored, Function<Attachment, String> contentKey) {
    Map<Integer, Attachment> partners = pair(wanted, stored, contentKey);
    List<Attachment> files = new ArrayList<>();
    boolean wholeList = true;
    for (int i = 0; i < wanted.size(); i++) {
      Attachment file = wanted.get(i);
      boolean hasContent = FileUpload.hasContent(file);
      boolean kept = partners.containsKey(i);
      if (kept || hasContent) {
        files.add(partners.getOrDefault(i, file));
      }
      wholeList &= hasContent || (kept && file.fileKey().equals(FileUpload.OMITTED));
    }
    if (wholeList) {
      return new FieldValue.Attachments(files);
    }
    // A list that cannot be written whole removes only the files that it replaces.
    List<Attachment> added = files.stream().filter(file -> !stored.contains(file)).toList();
    // An unseen file may be the newer version of its namesake.
    boolean replaces = !wanted.contains(FileUpload.UNSEEN);
    Stream<Attachment> staying =
        stored.stream()
            .filter(
                old ->
                    !replaces
                        || files.contains(old)
                        || added.stream().noneMatch(file -> file.name().equals(old.name())));
    return new FieldValue.Attachments(Stream.concat(staying, added.stream()).toList());
  }

  /**
   * By place in the event, the stored file that stays for it. Files can share a name, so the surest
   * matches go first.
   */
  private static Map<Integer, Attachment> pair(
      List<Attachment> wanted, List<Attachment> stored, Function<Attachment, String> contentKey) {
    List<BiPredicate<Attachment, Attachment>> matches =
        List.of(
            (file, old) -> contentKey.apply(old).equals(file.fileKey()),
            (file, old) -> !FileUpload.hasContent(file) && old.size() == file.size(),
            (file, old) -> !FileUpload.hasContent(file));
    List<Attachment> unclaimed = new ArrayList<>(stored);
    Map<Integer, Attachment> partners = new HashMap<>();
    for (BiPredicate<Attachment, Attachment> match : matches) {
      for (int i = 0; i < wanted.size(); i++) {
        Attachment file = wanted.get(i);
        for (int old = 0; old < unclaimed.size() && !partners.containsKey(i); old++) {
          if (unclaimed.get(old).name().equals(file.name())
              && match.test(file, unclaimed.get(old))) {
            partners.put(i, unclaimed.remove(old));
          }
        }
      }
    }
    return partners;
  }
}
