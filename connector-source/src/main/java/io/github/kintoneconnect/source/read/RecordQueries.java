package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.KeyFieldConfig;
import io.github.kintoneconnect.source.config.RecordSelection;
import io.github.kintoneconnect.source.filter.RecordFilter;
import io.github.kintoneconnect.source.plan.ReadRequest;
import java.util.List;
import java.util.stream.Stream;

/** Turns each {@link ReadRequest} into a Kintone query, under the app's filter and field list. */
final class RecordQueries {
  private final RecordSelection selection;
  private final int pageSize;
  private final String updatedCode;
  private final List<String> requestedFields;
  private final List<String> learnedFields;

  /** Takes the codes of the tables that have topics of their own. */
  RecordQueries(AppConfig config, String updatedCode, List<String> tables) {
    this.learnedFields =
        Stream.concat(
                config.selection().keyField().stream().flatMap(KeyFieldConfig::codes),
                tables.stream())
            .toList();
    this.selection = config.selection();
    this.pageSize = config.readPlan().scans().pageSize();
    this.updatedCode = updatedCode;
    // Listed fields that the form lacks are asked for too: a record then shows when one is added.
    this.requestedFields =
        selection.fields().isEmpty()
            ? List.of()
            : Stream.of(
                    selection.fields().stream(),
                    Stream.of(updatedCode),
                    selection.keyField().stream().flatMap(KeyFieldConfig::codes))
                .flatMap(codes -> codes)
                .toList();
  }

  Query of(ReadRequest request) {
    return switch (request.kind()) {
      case NEWEST_RECORD ->
          Query.where(null).highestFirst().limitedTo(1).selecting(List.of(updatedCode));
      case SNAPSHOT_PAGE -> page(above(((ReadRequest.SnapshotPage) request).afterId()));
      case CHANGES_PAGE -> changes((ReadRequest.ChangesPage) request);
      case COUNT_IDS -> count((ReadRequest.CountIds) request);
      case RECORDS_BY_ID ->
          page(
              QueryCondition.in(
                  Form.ID,
                  ((ReadRequest.RecordsById) request)
                      .ids().stream().map(QueryOperand::of).toList()));
      case EMIT_DELETIONS ->
          throw new IllegalArgumentException("Emitting deletions takes no query.");
    };
  }

  private Query changes(ReadRequest.ChangesPage request) {
    QueryCondition updated =
        QueryCondition.compare(
            updatedCode, QueryOperator.GREATER_OR_EQUAL, QueryOperand.minuteOf(request.since()));
    return page(
        QueryCondition.anyOf(List.of(updated, above(request.knownId()))), above(request.afterId()));
  }

  private Query count(ReadRequest.CountIds request) {
    Query listing =
        matching(
                above(request.range().after()),
                QueryCondition.id(QueryOperator.LESS_OR_EQUAL, request.range().upTo()))
            .highestFirst()
            .withCount();
    return request.learnsKeys() && !learnedFields.isEmpty()
        ? listing.selecting(learnedFields)
        : listing.idsOnly();
  }

  private static QueryCondition above(long id) {
    return QueryCondition.id(QueryOperator.GREATER, id);
  }

  private Query page(QueryCondition... parts) {
    return matching(parts).selecting(requestedFields).limitedTo(pageSize);
  }

  private Query matching(QueryCondition... parts) {
    return Query.where(
        QueryCondition.allOf(
            Stream.concat(
                    selection.filter().map(RecordFilter::condition).stream(), Stream.of(parts))
                .toList()));
  }
}
