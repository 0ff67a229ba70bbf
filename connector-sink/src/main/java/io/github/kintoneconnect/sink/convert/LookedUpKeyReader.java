package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.sink.config.FieldNameMatching;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads which record of a looked-up app an event is about. Its other values do not matter. */
public final class LookedUpKeyReader {
  /** The most that Kintone stores, since a key is only compared. */
  private static final NumberPrecision ANY_NUMBER =
      new NumberPrecision(40, 10, RoundingMode.HALF_EVEN);

  private final WritableForm form;
  private final LabelHistory history;
  private final String lookup;
  private final ChangeMarkerResolver markers;
  private final UpdateKeyReader keys;
  private final @Nullable UpdateKeyReader ids;

  /**
   * Reads by one version of the looked-up app's form.
   *
   * @param referring the form with the lookup, which is its key
   * @param previous the reader for the version before
   */
  public LookedUpKeyReader(
      WritableForm referring,
      Form lookedUp,
      FieldRenames configured,
      @Nullable LookedUpKeyReader previous) {
    TopicRoute route = referring.route();
    this.lookup = referring.key();
    Lookup link = Objects.requireNonNull(referring.field(lookup).lookup());
    long app = Objects.requireNonNull(link.app());
    this.history =
        previous == null || route.fieldNames() == FieldNameMatching.CODE
            ? LabelHistory.NONE
            : previous.history.followedBy(previous.form.form());
    this.form = new WritableForm(route, app, lookedUp, ANY_NUMBER, history, link.keyField());
    // A name that is mapped to the lookup field holds the value that it looks up.
    Map<String, String> pairs = new HashMap<>(configured.pairs());
    pairs.replaceAll((from, to) -> to.equals(lookup) ? link.keyField() : to);
    FieldRenames renames = new FieldRenames(pairs);
    FieldNameMatcher names = form.names(lookedUp.fields(), renames);
    this.markers = new ChangeMarkerResolver(names, renames);
    this.keys = new UpdateKeyReader(form, names, renames);
    this.ids =
        form.field(form.key()).type() == FormFieldType.RECORD_NUMBER && route.keyParts() == null
            ? new UpdateKeyReader(
                new WritableForm(route, app, lookedUp, ANY_NUMBER, history, Form.ID),
                names,
                renames)
            : null;
  }

  /** A write of the event's key to the lookup field, a skip or a rejection. */
  public RecordChange read(SinkEvent original) {
    SinkEvent event = markers.couldApplyTo(original) ? markers.resolve(original) : original;
    try {
      return switch (event.kind()) {
        case ROW -> ofRow(event).of(original);
        case DELETION, REPEATED_DELETION ->
            skip(original, "It is a deletion, and Kintone keeps the copies of a deleted record.");
        case IGNORED ->
            RecordChange.skip(
                original, RecordChange.Kind.SKIP, event.note(), List.of(event.note()));
        case UNREADABLE -> throw BadEventException.mismatch(event.note());
      };
    } catch (BadEventException e) {
      return RecordChange.rejection(original, "", e, "");
    }
  }

  private RecordChange ofRow(SinkEvent event) {
    JsonNode inValue = keys.keyMember(event.fields());
    if (!inValue.isMissingNode()
        && form.route().keyParts() == null
        && TextValues.isBlank(inValue)
        && TextValues.isBlank(keys.keyMember(event.key()))) {
      return skip(event, "Its key is empty, so no record can look it up.");
    }
    String key =
        keys.ofRow(event, Map.of(form.key(), inValue))
            .or(() -> ids == null ? Optional.empty() : ids.ofRow(event, Map.of()))
            .orElseThrow(keys::missing);
    return new RecordChange(
        event,
        RecordChange.Kind.WRITE,
        key,
        Map.of(lookup, new FieldValue.Text(key)),
        Map.of(),
        false,
        List.of(),
        null,
        "",
        "",
        keys.paddingWarning(key),
        false);
  }

  private static RecordChange skip(SinkEvent event, String reason) {
    return RecordChange.skip(event, RecordChange.Kind.SKIP, reason, List.of());
  }
}
