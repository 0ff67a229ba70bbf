package io.github.kintoneconnect.source.tables;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.source.config.MessageFormat;
import io.github.kintoneconnect.source.message.KeyLayout;
import io.github.kintoneconnect.source.message.TableTopic;
import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The topics that hold rows of an app, each under a number that is never used again. One that the
 * form and the settings no longer call for is retired, until its rows have got their tombstones.
 */
final class TableTopicRegistry {
  private static final Logger LOG = LoggerFactory.getLogger(TableTopicRegistry.class);

  /** The id whose value is the highest number so far. */
  private static final long LAST_NUMBER = 0;

  private static final String RETIRED = "retired";

  private final long app;
  private final SourceState state;

  record Registration(int number, TableTopic table, boolean retired) {}

  TableTopicRegistry(long app, SourceState state) {
    this.app = app;
    this.state = state;
  }

  /** Whether the app has been read with {@code table.topics} before. */
  boolean isInUse() {
    return state.size(StateSection.TABLE_TOPICS) > 0;
  }

  List<Registration> all() {
    return state
        .ids(StateSection.TABLE_TOPICS)
        .filter(id -> id != LAST_NUMBER)
        .mapToObj(this::read)
        .toList();
  }

  /** Registers exactly these tables, and says whether a topic lacks the rows of earlier records. */
  boolean update(String appTopic, List<TableTopic> tables) {
    boolean wasInUse = isInUse();
    int last = state.text(StateSection.TABLE_TOPICS, LAST_NUMBER).map(Integer::parseInt).orElse(0);
    boolean lacksRows = false;
    List<TableTopic> added = new ArrayList<>(tables);
    for (Registration old : all()) {
      Optional<TableTopic> successor =
          added.stream()
              .filter(table -> !old.retired() && table.hasKeysOf(old.table()))
              .findFirst();
      if (successor.isPresent()) {
        lacksRows |= !successor.get().code().equals(old.table().code());
        added.remove(successor.get());
        write(new Registration(old.number(), successor.get(), false));
      } else if (!old.table().appTopic().equals(appTopic)) {
        // The app's earlier topic is left as it is too, and may no longer exist.
        remove(old.number());
      } else if (!old.retired()) {
        LOG.warn(
            "The table {} of app {} no longer goes to the topic {} under the same keys, so its rows there get tombstones. It was removed, hidden or renamed, or the key has changed.",
            UserText.quote(old.table().code()),
            app,
            old.table().topic());
        write(new Registration(old.number(), old.table(), true));
      }
    }
    for (TableTopic table : added) {
      LOG.info(
          "The rows of the table {} of app {} go to the topic {}.",
          UserText.quote(table.code()),
          app,
          table.topic());
      write(new Registration(++last, table, false));
    }
    state.put(StateSection.TABLE_TOPICS, LAST_NUMBER, Integer.toString(last));
    return wasInUse && (lacksRows || !added.isEmpty());
  }

  void remove(int number) {
    state.remove(StateSection.TABLE_TOPICS, number);
  }

  /** For an app whose tables are back in its records' messages. */
  void forgetAll() {
    if (isInUse()) {
      LOG.warn(
          "App {} no longer has table.topics. The topics of its tables are left as they are, and get no more tombstones.",
          app);
      state.clear(StateSection.TABLE_TOPICS);
      state.clear(StateSection.ROW_COUNTS);
    }
  }

  private void write(Registration entry) {
    TableTopic table = entry.table();
    List<String> parts =
        new ArrayList<>(
            List.of(
                entry.retired() ? RETIRED : "", table.code(), table.appTopic(), table.ending()));
    table
        .key()
        .ifPresent(
            key ->
                parts.addAll(List.of(key.code(), key.name(), Objects.toString(key.numbers(), ""))));
    state.put(StateSection.TABLE_TOPICS, entry.number(), parts);
  }

  private Registration read(long number) {
    List<String> parts = state.texts(StateSection.TABLE_TOPICS, number);
    Optional<KeyLayout> key =
        parts.size() == 4
            ? Optional.empty()
            : Optional.of(
                new KeyLayout(
                    parts.get(4),
                    parts.get(5),
                    parts.get(6).isEmpty() ? null : MessageFormat.Decimals.valueOf(parts.get(6))));
    return new Registration(
        (int) number,
        new TableTopic(parts.get(1), parts.get(2), parts.get(3), key),
        parts.get(0).equals(RETIRED));
  }
}
