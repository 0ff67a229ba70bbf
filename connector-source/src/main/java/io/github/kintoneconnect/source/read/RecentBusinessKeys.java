package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.source.config.KeyFieldConfig;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The business keys of a snapshot's latest pages. Of two records with one key, the later message
 * takes it. That is right only if the later one was also read later, and a page that was read ahead
 * may have been read first.
 */
final class RecentBusinessKeys {
  private final AppReadContext context;
  private final Optional<String> field;
  private final Map<String, Long> ids = new HashMap<>();

  RecentBusinessKeys(AppReadContext context) {
    this.context = context;
    this.field = context.config().selection().keyField().map(KeyFieldConfig::field);
  }

  /** Whether one of the records has the key of a remembered record above this id. */
  boolean anyTakenAbove(long id, List<KintoneRecord> records) {
    return !ids.isEmpty()
        && records.stream().anyMatch(record -> ids.getOrDefault(key(record), 0L) > id);
  }

  void remember(List<KintoneRecord> records) {
    if (field.isPresent()) {
      records.forEach(record -> ids.put(key(record), record.id()));
      ids.remove("");
    }
  }

  void forgetUpTo(long id) {
    ids.values().removeIf(owner -> owner <= id);
  }

  private String key(KintoneRecord record) {
    FormField key = context.forms().mapping().form().field(field.orElseThrow()).orElseThrow();
    return record.values().get(key.code()) instanceof FieldValue.Scalar value
        ? KeyValues.spelling(key, value.text())
        : "";
  }
}
