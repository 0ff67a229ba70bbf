package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.source.filter.RecordFilter;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.read.ChangeFinder.FoundChanges;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordVersion;
import io.github.kintoneconnect.source.scan.RequestedSnapshot;
import io.github.kintoneconnect.source.scan.RequestedSnapshotPage;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Reads the pages of {@code snapshot} commands. A query that fails ends only its command. */
final class RequestedSnapshotReader {
  private static final long UNKNOWN = -1;
  private static final Set<FailureReason> FORBIDDEN =
      Set.of(FailureReason.PERMISSION, FailureReason.FIELD_PERMISSION, FailureReason.ADDRESS);

  private final AppReadContext context;
  private final FormChangeDetector forms;
  private long remaining = UNKNOWN;
  private boolean failedOnce;

  RequestedSnapshotReader(AppReadContext context) {
    this.context = context;
    this.forms = context.forms();
  }

  /** The next page of the first snapshot. Empty if it has to be asked for again. */
  Optional<FoundChanges> readPage(ReadPosition at) {
    RequestedSnapshot snapshot = at.signals().snapshots().get(0);
    ReadRequest request = new ReadRequest.SnapshotPage(snapshot.afterId());
    Query query;
    try {
      query = query(request, snapshot.query());
    } catch (IllegalArgumentException e) {
      return retryOrSkip(at, String.valueOf(e.getMessage()));
    }
    RecordPage page;
    try {
      page = context.app().records(query);
    } catch (KintoneException e) {
      if (isFaultOfCommand(e, snapshot, request)) {
        return retryOrSkip(at, String.valueOf(e.getMessage()));
      }
      throw e;
    }
    Optional<String> partial = ResponseValidator.whyPartial(request, page);
    if (partial.isPresent()) {
      context.scans().partialAnswer();
      return retryOrSkip(at, partial.get());
    }
    context.throttle().recovered();
    Optional<List<RecordVersion>> versions =
        ResponseValidator.versions(context.config().id(), request, page, forms.mapping());
    if (versions.isEmpty()) {
      forms.rereadOrFail(forms.mapping().updatedTimeHidden());
      return Optional.empty();
    }
    failedOnce = false;
    forms.compareTypes(page);
    ChangeBatch batch =
        RequestedSnapshotPage.batch(
            context.config().readPlan().scans(),
            at,
            versions.get(),
            isLast(page, query, snapshot.afterId()));
    context.scans().skipped(batch.skipped());
    return Optional.of(new FoundChanges(batch, page.records(), true));
  }

  /**
   * Kintone or a proxy may forbid a query as it forbids an app, so the app is then asked without
   * it. If that fails too, the failure is the app's, and the command waits.
   */
  private boolean isFaultOfCommand(
      KintoneException failure, RequestedSnapshot snapshot, ReadRequest request) {
    if (failure.reason() == FailureReason.QUERY || failure.reason() == FailureReason.REQUEST) {
      return true;
    }
    if (snapshot.query().isEmpty() || !FORBIDDEN.contains(failure.reason())) {
      return false;
    }
    context.app().records(forms.mapping().query(request).idsOnly().limitedTo(1));
    return true;
  }

  private Query query(ReadRequest request, String commandQuery) {
    Query all = forms.mapping().query(request);
    QueryCondition condition = Objects.requireNonNull(all.condition());
    if (!commandQuery.isEmpty()) {
      RecordFilter filter = RecordFilter.parse(commandQuery);
      filter.checkAgainst(forms.mapping().form());
      condition = QueryCondition.allOf(List.of(filter.condition(), condition));
    }
    // A count shows that a full page is the last, so that its last message can end the command.
    return new Query(condition, false, all.limit(), all.fields(), remaining <= all.limit());
  }

  private boolean isLast(RecordPage page, Query query, long afterId) {
    int size = page.records().size();
    long total = page.totalCount().orElse(Math.max(remaining, size + 1L));
    if (remaining == UNKNOWN) {
      context.signalReports().snapshotBegan(afterId, total);
    }
    boolean last = size < query.limit() || total <= size;
    remaining = last ? UNKNOWN : total - size;
    context.signalReports().snapshotPage(Math.max(0, remaining), last);
    return last;
  }

  /**
   * The form may have changed. If that breaks the connector's own settings, reading it fails the
   * app and the command waits. If not, the fault is the command's.
   */
  private Optional<FoundChanges> retryOrSkip(ReadPosition at, String reason) {
    failedOnce = !failedOnce;
    if (failedOnce) {
      forms.reread("the query of a snapshot command has failed");
      return Optional.empty();
    }
    remaining = UNKNOWN;
    context.signalReports().snapshotFailed(at.signals().snapshots().get(0).afterId(), reason);
    return Optional.of(
        new FoundChanges(
            ChangeBatch.withoutMessages(at.with(at.signals().snapshotEnded())), List.of(), false));
  }
}
