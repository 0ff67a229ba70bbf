package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.client.error.ApiError;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.InputError;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.write.AppSetupException;
import io.github.kintoneconnect.sink.write.PermissionCheck;
import io.github.kintoneconnect.sink.write.WriterContext;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes stale records, and sets aside those that Kintone refuses so that the others get through.
 */
final class StaleRecordSender {
  private static final Logger LOG = LoggerFactory.getLogger(StaleRecordSender.class);

  /** So many refusals without one success point to the set-up, and each costs a request. */
  private static final int MAX_REFUSALS_BEFORE_A_SUCCESS = 20;

  private static final int MAX_REREADS = 3;

  private final WriterContext context;
  private final List<StaleRecord> waiting = new ArrayList<>();
  private int limit = Integer.MAX_VALUE;

  /** How many of the first records may have changed since they were read. */
  private int inDoubt;

  private int rereads;
  private int refusals;
  private boolean someRecordIsEditable;

  StaleRecordSender(WriterContext context) {
    this.context = context;
  }

  void add(List<StaleRecord> records) {
    waiting.addAll(records);
  }

  int size() {
    return waiting.size();
  }

  void clear() {
    waiting.clear();
    inDoubt = 0;
    refusals = 0;
  }

  /** Makes one call, of at most so many requests. */
  void sendNext(int maxRequests, StaleRecordFinder finder, RefreshTally tally) {
    if (inDoubt > 0) {
      List<StaleRecord> doubted = waiting.subList(0, Math.min(inDoubt, Query.MAX_LIMIT));
      List<StaleRecord> stillStale = finder.readAgain(doubted);
      inDoubt -= doubted.size();
      doubted.clear();
      waiting.addAll(inDoubt, stillStale);
      return;
    }
    int perRequest = context.config().batchSize();
    int requests = context.target().permit().acquire(maxRequests);
    List<StaleRecord> sent =
        waiting.subList(0, Math.min(waiting.size(), Math.min(limit, requests * perRequest)));
    List<WriteRequest> writes = new ArrayList<>();
    for (int from = 0; from < sent.size(); from += perRequest) {
      List<StaleRecord> part = sent.subList(from, Math.min(sent.size(), from + perRequest));
      writes.add(new WriteRequest.Update(part.stream().map(StaleRecord::update).toList(), false));
    }
    try {
      context.target().write(writes);
    } catch (KintoneException e) {
      handle(e, sent, finder, tally);
      return;
    }
    LOG.debug("App {}: refreshed the copies in {} records.", app(), sent.size());
    context.throttle().recovered();
    context.writeMetrics().committed(sent.size());
    context.writeMetrics().lookupsRefreshed(sent.size());
    sent.forEach(tally::refreshed);
    sent.clear();
    someRecordIsEditable = true;
    rereads = 0;
    limit = (int) Math.min(Integer.MAX_VALUE, 2L * limit);
  }

  private void handle(
      KintoneException failure,
      List<StaleRecord> sent,
      StaleRecordFinder finder,
      RefreshTally tally) {
    FailureReason reason = failure.reason();
    if (failure.kind() == FailureKind.OUTCOME_UNKNOWN) {
      inDoubt = sent.size();
      throw failure;
    } else if (failure.kind() != FailureKind.RECORD
        && reason != FailureReason.RECORD_OR_APP_PERMISSION
        && reason != FailureReason.FIELD_PERMISSION) {
      throw failure;
    }
    context.writeMetrics().rolledBack();
    LOG.debug("App {}: Kintone rolled back {} records ({}).", app(), sent.size(), reason);
    if (reason == FailureReason.STALE_REVISION || reason == FailureReason.NO_SUCH_RECORD) {
      inDoubt = sent.size();
      if (rereads++ >= MAX_REREADS) {
        limit = Math.max(1, sent.size() / 2);
        context
            .throttle()
            .backOff(
                "People keep changing records between their reading and writing. "
                    + failure.getMessage());
      }
      return;
    }
    context.throttle().recovered();
    NavigableMap<Integer, String> named = namedRecords(failure, sent.size());
    if (!named.isEmpty()) {
      named.forEach((place, why) -> tally.refused(sent.get(place), why));
      named.descendingKeySet().forEach(place -> sent.remove((int) place));
    } else if (sent.size() > 1) {
      limit = sent.size() / 2;
    } else if (reason == FailureReason.LOOKUP && sent.get(0).keys().size() == 1) {
      // Every other record with this key would be refused too, at a request apiece.
      String key = sent.get(0).keys().iterator().next();
      tally.cannotBeLookedUp(key, String.valueOf(failure.getMessage()));
      finder.giveUp(key);
      waiting.removeIf(record -> record.keys().equals(Set.of(key)));
      if (waiting.stream().anyMatch(record -> record.keys().contains(key))) {
        inDoubt = waiting.size();
      }
    } else {
      requireOnlySomeRecordsAffected(failure);
      tally.refused(sent.remove(0), String.valueOf(failure.getMessage()));
    }
  }

  /**
   * A permission that every record lacks must not drain the topic into the dead letter queue.
   * Locked records stay stale, though, so after a restart they may be the only ones that are sent.
   */
  private void requireOnlySomeRecordsAffected(KintoneException failure) {
    if (someRecordIsEditable
        || failure.kind() == FailureKind.RECORD
        || context.config().maxConsecutiveMismatches() == 0
        || ++refusals < MAX_REFUSALS_BEFORE_A_SUCCESS) {
      return;
    }
    someRecordIsEditable =
        failure.reason() == FailureReason.RECORD_OR_APP_PERMISSION
            && new PermissionCheck(context.target()).mayEditANewRecord();
    if (!someRecordIsEditable) {
      throw new AppSetupException(
          "App "
              + app()
              + " has refused to refresh "
              + refusals
              + " records and accepted none, so a permission is the likely cause. If these records are meant to be locked, set "
              + SinkSettings.MAX_CONSECUTIVE_MISMATCHES
              + "=0. "
              + failure.getMessage());
    }
  }

  /** By their places in the call, the records that the error names, each with its reason. */
  private NavigableMap<Integer, String> namedRecords(KintoneException failure, int sent) {
    int perRequest = context.config().batchSize();
    NavigableMap<Integer, String> named = new TreeMap<>();
    ApiError error = failure.error().orElse(null);
    int request = error == null ? -1 : error.requestIndex().orElse(sent <= perRequest ? 0 : -1);
    if (error != null && request >= 0) {
      for (InputError input : error.inputErrors()) {
        int place = request * perRequest + input.recordIndex().orElse(sent);
        if (place < sent) {
          named.putIfAbsent(
              place,
              "Field "
                  + UserText.quote(input.field())
                  + ": "
                  + UserText.oneLine(String.join(" ", input.messages())));
        }
      }
    }
    return named;
  }

  private long app() {
    return context.target().route().app().id();
  }
}
