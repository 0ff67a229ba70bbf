package io.github.kintoneconnect.client.write;

import io.github.kintoneconnect.client.record.FieldValue;
import java.util.List;
import java.util.Map;

/** One request of a bulkRequest, for up to 100 records. */
public sealed interface WriteRequest {
  int MAX_RECORDS = 100;
  int MAX_REQUESTS = 20;

  /** What a request does to its records. */
  enum Kind {
    INSERT,
    UPDATE,
    DELETE
  }

  Kind kind();

  /** How many records it holds. */
  int size();

  /** The HTTP method of its call to {@code records.json}. */
  default String method() {
    return switch (kind()) {
      case INSERT -> "POST";
      case UPDATE -> "PUT";
      case DELETE -> "DELETE";
    };
  }

  /** Adds records. Sending it twice adds them twice. */
  record Insert(List<Map<String, FieldValue>> records) implements WriteRequest {
    @Override
    public Kind kind() {
      return Kind.INSERT;
    }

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
  record Update(List<RecordUpdate> records, boolean upsert) implements WriteRequest {
    public Update {
      if (upsert
          && records.stream().anyMatch(record -> record.target() instanceof UpdateTarget.Id)) {
        throw new IllegalArgumentException(
            "An upsert needs keys: by an unknown id Kintone inserts anew on every replay.");
      }
    }

    @Override
    public Kind kind() {
      return Kind.UPDATE;
    }

    @Override
    public int size() {
      return records.size();
    }
  }

  /** Deletes records. */
  record Delete(List<RecordDeletion> records) implements WriteRequest {
    @Override
    public Kind kind() {
      return Kind.DELETE;
    }

    @Override
    public int size() {
      return records.size();
    }
  }
}
