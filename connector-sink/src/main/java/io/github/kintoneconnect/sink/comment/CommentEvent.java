package io.github.kintoneconnect.sink.comment;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.comment.Mention;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.EventMember;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.value.SelectionValues;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.DebeziumUnavailableValue;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.AwaitedValue;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An event as a comment.
 *
 * @param change its key, or why it is skipped or rejected. The text is then empty
 */
record CommentEvent(RecordChange change, String text, List<Mention> mentions) {
  static final int MAX_LENGTH = 65_535;
  private static final int MAX_MENTIONS = 10;
  private static final List<String> MENTION_TYPES = List.of("USER", "GROUP", "ORGANIZATION");

  static List<CommentEvent> allOf(
      List<SinkEvent> events, EventConverter converter, FieldRenames renames) {
    EventMember text = new EventMember(EventMember.COMMENT_TEXT, renames);
    EventMember mentions = new EventMember(EventMember.COMMENT_MENTIONS, renames);
    return events.stream().map(event -> of(event, converter, text, mentions)).toList();
  }

  private static CommentEvent of(
      SinkEvent event, EventConverter converter, EventMember text, EventMember mentions) {
    RecordChange change = converter.convert(event);
    if (change.kind() != RecordChange.Kind.WRITE) {
      return new CommentEvent(change, "", List.of());
    }
    JsonNode row = converter.rowOf(event);
    try {
      return new CommentEvent(change, text(text.valueIn(row)), mentions(mentions.valueIn(row)));
    } catch (BadEventException e) {
      return new CommentEvent(RecordChange.rejection(event, change.key(), e, ""), "", List.of());
    }
  }

  SinkEvent event() {
    return change.event();
  }

  /** The outcome, if it does not depend on the app's records. */
  Optional<EventOutcome> outcomeWithoutRecord() {
    return switch (change.kind()) {
      case WRITE -> Optional.empty();
      case SKIP -> Optional.of(outcome(EventOutcome.Action.SKIP, change.note()));
      case DELETE, SKIP_DELETION ->
          Optional.of(
              outcome(
                  EventOutcome.Action.SKIP,
                  "It is a deletion, and write.mode=comment deletes nothing."));
      case REJECT, MISMATCH -> Optional.of(mismatch(change.note()));
    };
  }

  EventOutcome outcome(EventOutcome.Action action, String reason) {
    return new EventOutcome(change, action, reason);
  }

  EventOutcome waiting(@Nullable AwaitedValue awaited) {
    return new EventOutcome(
        change,
        EventOutcome.Action.WAIT,
        "Its record, or that of a comment before it, does not exist yet.",
        EventOutcome.Remark.NONE,
        "",
        awaited);
  }

  EventOutcome noRecord() {
    return mismatch(
        "No record that the credentials can view has this key, so there is nothing to comment on. Add the record first, or correct the key.");
  }

  private EventOutcome mismatch(String reason) {
    return new EventOutcome(
        change, EventOutcome.Action.REJECT, reason, EventOutcome.Remark.POSSIBLE_WRONG_SETTING, "");
  }

  private static String text(JsonNode value) {
    if (value.isMissingNode()) {
      throw BadEventException.mismatch(
          "The event has no \"text\" to post as a comment. Add it, or map the name that holds it with field.renames.");
    } else if (TextValues.isBlank(value) || DebeziumUnavailableValue.is(value)) {
      throw new BadEventException("The comment's \"text\" is empty. Send at least one character.");
    } else if (value.isContainerNode() || value.isBinary()) {
      throw BadEventException.of(value, "is not text. Send the comment's \"text\" as a string.");
    }
    String text = TextValues.plain(value);
    if (text.length() > MAX_LENGTH) {
      throw new BadEventException(
          "The comment's \"text\" has "
              + text.length()
              + " characters, and Kintone takes at most "
              + MAX_LENGTH
              + ". Send a shorter text.");
    } else if (!UTF_8.newEncoder().canEncode(text)) {
      throw new BadEventException(
          "The comment's \"text\" holds half of a surrogate pair. Something cut it inside a character: cut it between characters.");
    }
    return text;
  }

  private static List<Mention> mentions(JsonNode value) {
    try {
      List<Mention> mentions =
          SelectionValues.items(value).stream().map(CommentEvent::mention).distinct().toList();
      if (mentions.size() > MAX_MENTIONS) {
        throw new BadEventException(
            "there are "
                + mentions.size()
                + ", and Kintone takes at most "
                + MAX_MENTIONS
                + ". Mention a group instead.");
      }
      return mentions;
    } catch (BadEventException e) {
      throw e.in("The comment's \"mentions\"");
    }
  }

  private static Mention mention(JsonNode item) {
    JsonNode code = item.isObject() ? item.path("code") : item;
    if (TextValues.isBlank(code) || code.isContainerNode()) {
      throw BadEventException.of(
          item, "has no code. Send a login name, or {\"code\": ..., \"type\": ...}.");
    }
    JsonNode givenType = item.path("type");
    String type =
        TextValues.isBlank(givenType)
            ? "USER"
            : NameSuggestions.fold(givenType.asText()).toUpperCase(Locale.ROOT);
    if (!MENTION_TYPES.contains(type)) {
      throw BadEventException.of(
          givenType, "is not a type of mention. Use USER, GROUP or ORGANIZATION.");
    }
    return new Mention(TextValues.trim(TextValues.plain(code)), type);
  }
}
