package io.github.kintoneconnect.client.write;

import io.github.kintoneconnect.client.record.FieldValue;
import java.util.List;
import java.util.Map;

/** One request of a bulkRequest, for up to 100 records. */
public sealed interface Write {
  int MAX_RECORDS = 100;
  int MAX_REQUESTS = 20;

  /** How many records it holds. */
  int size();

  /** Adds records. Sending it twice adds them twice. */
  record Insert(List<Map<String, FieldValue>> records) implements Write {
    @Override
    public int size() {
      return records.size();
    }
  }

  /**
   * Updates records.
   *
   * @param upsert whether a record that does not exist is added
   */
  record Update(List<RecordUpdate> records, boolean upsert) implements Write {
    public Update {
      if (upsert && records.stream().anyMatch(record -> record.target() instanceof Target.Id)) {
        throw new IllegalArgumentException(
            "An upsert needs keys: by an unknown id Kintone inserts anew on every replay.");
      }
    }

    @Override
    public int size() {
      return records.size();
    }
  }

  /** Deletes records. */
  record Delete(List<Deletion> records) implements Write {
    @Override
    public int size() {
      return records.size();
    }
  }
}
