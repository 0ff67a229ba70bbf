package io.github.kintoneconnect.sink.compare;

import io.github.kintoneconnect.client.record.AttachedFile;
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
      List<AttachedFile> wanted,
      List<AttachedFile> stored,
      Function<AttachedFile, String> contentKey) {
    Map<Integer, AttachedFile> partners = pair(wanted, stored, contentKey);
    List<AttachedFile> files = new ArrayList<>();
    boolean wholeList = true;
    for (int i = 0; i < wanted.size(); i++) {
      AttachedFile file = wanted.get(i);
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
    List<AttachedFile> added = files.stream().filter(file -> !stored.contains(file)).toList();
    // An unseen file may be the newer version of its namesake.
    boolean replaces = !wanted.contains(FileUpload.UNSEEN);
    Stream<AttachedFile> staying =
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
  private static Map<Integer, AttachedFile> pair(
      List<AttachedFile> wanted,
      List<AttachedFile> stored,
      Function<AttachedFile, String> contentKey) {
    List<BiPredicate<AttachedFile, AttachedFile>> matches =
        List.of(
            (file, old) -> contentKey.apply(old).equals(file.fileKey()),
            (file, old) -> !FileUpload.hasContent(file) && old.size() == file.size(),
            (file, old) -> !FileUpload.hasContent(file));
    List<AttachedFile> unclaimed = new ArrayList<>(stored);
    Map<Integer, AttachedFile> partners = new HashMap<>();
    for (BiPredicate<AttachedFile, AttachedFile> match : matches) {
      for (int i = 0; i < wanted.size(); i++) {
        AttachedFile file = wanted.get(i);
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
