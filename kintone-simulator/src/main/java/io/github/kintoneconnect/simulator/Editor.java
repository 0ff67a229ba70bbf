package io.github.kintoneconnect.simulator;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Changes an app's records from Java as a person would: with validation, and without counting as
 * requests. Values are plain: scalars by their {@code toString}, choices and people as lists of
 * labels and codes, files as lists of {@link Attachment}, a table as a list of maps, each with an
 * optional {@code $id}. What Kintone would refuse throws {@link RefusalException}.
 */
public sealed class Editor permits SimulatedApp {
  private static final int SEED_BATCH = 1000;

  final DomainState domain;
  final AppState app;
  private final String login;
  private final Duration delay;
  private final boolean firesWebhooks;

  Editor(DomainState domain, AppState app, String login, Duration delay, boolean firesWebhooks) {
    this.firesWebhooks = firesWebhooks;
    this.domain = domain;
    this.app = app;
    this.login = login;
    this.delay = delay;
  }

  /** An editor who acts as this user in place of {@code Administrator}. */
  public Editor as(String user) {
    domain.accounts.requireExisting(FieldType.MODIFIER, user);
    return new Editor(domain, app, user, delay, firesWebhooks);
  }

  /**
   * An editor whose changes get their id and time now, and become visible once the clock has
   * advanced by the delay.
   */
  public Editor committingAfter(Duration commitDelay) {
    return new Editor(domain, app, login, commitDelay, firesWebhooks);
  }

  /** An editor whose changes fire no webhooks, like a file import. */
  public Editor withoutWebhooks() {
    return new Editor(domain, app, login, delay, false);
  }

  /** Adds a record and returns its id. */
  public long insert(Map<String, ?> values) {
    return write(writer -> writer.insert(requireKnownFields(values), "record")).id;
  }

  /** Adds a record whose created and updated times are given, as an import can. */
  public long insertBackdated(Instant time, Map<String, ?> values) {
    return domain.locked(
        () -> {
          Map<String, Object> stamped = new HashMap<>(values);
          stamped.put(app.form.system(FieldType.CREATED_TIME).code, time);
          stamped.put(app.form.system(FieldType.UPDATED_TIME).code, time);
          return withoutWebhooks().insert(stamped);
        });
  }

  /**
   * Adds the records that the function makes for 0 to {@code count - 1}, a thousand to a
   * transaction.
   */
  public void seed(int count, IntFunction<? extends Map<String, ?>> values) {
    for (int start = 0; start < count; start += SEED_BATCH) {
      List<? extends Map<String, ?>> batch =
          IntStream.range(start, Math.min(count, start + SEED_BATCH)).mapToObj(values).toList();
      withoutWebhooks()
          .write(
              writer -> {
                batch.forEach(record -> writer.insert(requireKnownFields(record), "record"));
                return batch;
              });
    }
  }

  /** Changes the given fields and returns the new revision. */
  public long update(long id, Map<String, ?> values) {
    return write(
            writer -> writer.update(app.existing(id), requireKnownFields(values), "record", false))
        .revision;
  }

  /** Changes the given fields and moves neither the revision nor the updated time. */
  public void updateSilently(long id, Map<String, ?> values) {
    withoutWebhooks()
        .write(
            writer -> writer.update(app.existing(id), requireKnownFields(values), "record", true));
  }

  /** Deletes all of the records or, if one is missing, none. Only deleting one fires a webhook. */
  public void delete(long... ids) {
    (ids.length == 1 ? this : withoutWebhooks())
        .transact(
            transaction -> {
              LongStream.of(ids).forEach(id -> transaction.delete(app, app.existing(id).id));
              return ids;
            });
  }

  /** Empties the app, hidden records too. Its ids are not used again. */
  public void deleteAll() {
    domain.run(
        () ->
            withoutWebhooks()
                .delete(app.store.allLatest().stream().mapToLong(row -> row.id).toArray()));
  }

  /** An editor of the rows of one record's table. */
  public TableRowEditor table(long id, String code) {
    return new TableRowEditor(this, id, code);
  }

  /**
   * Moves a record to any status, whatever the process allows. Like an action it raises the
   * revision by 2, and returns the new revision.
   */
  public long changeStatus(long id, String status, String... assignees) {
    return transact(
            transaction -> {
              Field field = app.form.system(FieldType.STATUS);
              if (!field.options.contains(status)) {
                throw new IllegalArgumentException(
                    "The app has no status " + status + "; it has " + field.options);
              }
              return new ProcessWriter(transaction, app)
                  .setStatus(app.existing(id), status, List.of(assignees));
            })
        .revision;
  }

  /**
   * Takes an action by its default name and by the rules of the process. Returns the new revision.
   */
  public long takeAction(long id, String action) {
    return takeAction(id, action, "");
  }

  public long takeAction(long id, String action, String nextAssignee) {
    return transact(
            transaction ->
                new ProcessWriter(transaction, app)
                    .takeAction(app.existing(id), action, "", nextAssignee))
        .revision;
  }

  /** Comments on a record, and returns the comment's id. It is visible at once. */
  public long addComment(long id, String text, CommentMention... mentions) {
    return transact(transaction -> app.comments.add(transaction, app, id, text, List.of(mentions)));
  }

  /** Deletes a comment, which only its author may. */
  public void deleteComment(long id, long commentId) {
    transact(
        transaction -> {
          app.comments.delete(transaction, app, id, commentId);
          return commentId;
        });
  }

  /**
   * Stores any text in a scalar field (in every row, if it is in a table), without validation and
   * without moving the revision or time. Null leaves {@code value} out of the JSON. The next save
   * computes formulas again.
   */
  public void setRaw(long id, String code, @Nullable String text) {
    withoutWebhooks()
        .transact(
            transaction -> {
              Field field = app.form.field(code);
              if (field.type.isList() || field.type.isSystem()) {
                throw new IllegalArgumentException(
                    code + " is a list or a system field, and takes no raw value");
              }
              StoredRecord old = app.existing(id);
              List<Object> cells = old.cells();
              Object value = Objects.requireNonNullElse(text, StoredValues.ABSENT);
              Field table = app.form.tableOf(field);
              if (table == null) {
                StoredValues.set(cells, field.slot, value);
              } else {
                StoredValues.set(
                    cells,
                    table.slot,
                    StoredValues.list(StoredValues.get(cells, table.slot)).stream()
                        .map(
                            stored -> {
                              List<Object> row = new ArrayList<>(StoredValues.list(stored));
                              StoredValues.set(row, field.slot, value);
                              return row;
                            })
                        .toList());
              }
              return transaction.save(app, old.withCells(cells));
            });
  }

  /** The HTTP API ignores unknown codes, but in a test they are typing mistakes. */
  private Map<?, ?> requireKnownFields(Map<?, ?> values) {
    values.forEach(
        (code, value) -> {
          if (!"$id".equals(code)
              && app.form.field(String.valueOf(code)).type == FieldType.SUBTABLE) {
            PlainJson.array(value).forEach(row -> requireKnownFields(PlainJson.object(row)));
          }
        });
    return values;
  }

  private <T> T write(Function<RecordWriter, T> work) {
    return transact(
        transaction -> {
          var writer = new RecordWriter(transaction, app, RecordFormat.PLAIN);
          T result = work.apply(writer);
          writer.finish();
          return result;
        });
  }

  private <T> T transact(Function<WriteTransaction, T> work) {
    return WriteTransaction.run(
        domain,
        AuthenticatedCaller.test(login),
        delay,
        transaction -> {
          transaction.firesWebhooks = firesWebhooks;
          return work.apply(transaction);
        });
  }
}
