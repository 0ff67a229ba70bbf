package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.scan.ReadPosition;
import java.util.List;
import java.util.Optional;

/**
 * The records whose comments belong in the topic: those that pass the filter. The position has
 * their ids, unless deletions are off. Then each walk begins by listing them.
 */
final class CommentedRecordIds {
  private final AppReadContext context;
  private final boolean listsIds;
  private IdSet known = IdSet.EMPTY;
  private IdSet listedSoFar = IdSet.EMPTY;
  private boolean hasListed;
  private boolean listingIsDue;

  CommentedRecordIds(AppReadContext context) {
    this.context = context;
    this.listsIds = context.config().readPlan().deletesInterval().isZero();
    this.listingIsDue = listsIds;
  }

  /** Empty until they are all known. */
  Optional<IdSet> at(ReadPosition position) {
    if (listsIds) {
      return hasListed ? Optional.of(known) : Optional.empty();
    }
    return position.emittedIds().complete()
        ? Optional.of(position.emittedIds().live())
        : Optional.empty();
  }

  void changed(List<Long> records) {
    if (listsIds) {
      known = known.plus(IdSet.of(records));
    }
  }

  void walkEnded() {
    listingIsDue = listsIds;
  }

  boolean listingIsDue() {
    return listingIsDue;
  }

  /** Reads a page of ids. */
  void listMore() {
    ReadRequest request = new ReadRequest.SnapshotPage(listedSoFar.highest());
    RecordPage page =
        context
            .app()
            .records(context.forms().mapping().query(request).idsOnly().limitedTo(Query.MAX_LIMIT));
    Optional<String> problem = ResponseValidator.whyPartial(request, page);
    if (problem.isPresent()) {
      throw FailureClassifier.stopped(
          "list the records for their comments", problem.get(), FailureReason.QUERY);
    }
    listedSoFar =
        listedSoFar.plus(IdSet.of(page.records().stream().map(KintoneRecord::id).toList()));
    if (page.records().size() < Query.MAX_LIMIT) {
      known = listedSoFar;
      listedSoFar = IdSet.EMPTY;
      hasListed = true;
      listingIsDue = false;
    }
  }
}
