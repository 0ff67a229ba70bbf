package io.github.kintoneconnect.source.report;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdRange;
import io.github.kintoneconnect.source.deletes.MassDeletionGuard;
import io.github.kintoneconnect.source.deletes.MissingRecords;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.plan.DeletionHoldPolicy;
import io.github.kintoneconnect.source.signal.SignalCommand;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports what an app's deletion checks find, and why deletions are held. */
public final class DeletionCheckReporter {
  private static final Logger LOG = LoggerFactory.getLogger(DeletionCheckReporter.class);

  private final AppConfig config;
  private final AtomicLong held;
  private final AtomicLong idBytes;
  private final HourlyReminder heldWarning;
  private final HourlyReminder postponedWarning;
  private DeletionHoldPolicy.Decision lastDecision = DeletionHoldPolicy.Decision.EMIT;

  public DeletionCheckReporter(AppConfig config, Clock clock, AppMetrics metrics) {
    this.config = config;
    this.heldWarning = new HourlyReminder(clock);
    this.postponedWarning = new HourlyReminder(clock);
    this.held =
        metrics.number(
            "deletions-held", "Missing records whose deletions wait for an operator or an import.");
    this.idBytes =
        metrics.number(
            "offset-id-bytes",
            "The size of the ids in the offset, of at most " + OffsetFormat.MAX_ID_BYTES + ".");
  }

  public void idsStored(EmittedIds emittedIds) {
    idBytes.set(emittedIds.byteSize());
  }

  public void counted(IdRange range, long count) {
    LOG.debug(
        "The deletion check of app {} counts {} records with ids from {} to {}.",
        config.id(),
        count,
        range.after() + 1,
        range.upTo());
  }

  public void finished(DeletionHoldPolicy.Outcome outcome, EmittedIds emittedIds) {
    MissingRecords missing = outcome.missing();
    LOG.debug(
        "The deletion check of app {} has ended with {} missing records, of which {} need a deletion. Decision: {}.",
        config.id(),
        missing.ids().size(),
        missing.toDelete().size(),
        outcome.decision());
    boolean changed = outcome.decision() != lastDecision;
    lastDecision = outcome.decision();
    held.set(
        outcome.decision() == DeletionHoldPolicy.Decision.EMIT ? 0 : missing.toDelete().size());
    if (changed) {
      heldWarning.reset();
    }
    switch (outcome.decision()) {
      case EMIT -> {
        if (changed) {
          LOG.info("No deletions of app {} are held back any longer.", config.id());
        }
      }
      case WAIT_FOR_IMPORT -> {
        if (changed) {
          LOG.info(
              "App {} seems to be emptied and imported again, and {} of its keys are missing. Their deletions are sent once no key has come back for {} deletion checks.",
              config.id(),
              missing.toDelete().size(),
              DeletionHoldPolicy.QUIET_CHECKS);
        }
      }
      case WAIT_FOR_CONFIRMATION -> {
        if (heldWarning.takeTurn()) {
          askForConfirmation(missing, emittedIds);
        }
      }
    }
  }

  private void askForConfirmation(MissingRecords missing, EmittedIds emittedIds) {
    long toConfirm = MassDeletionGuard.idToConfirm(missing.toDelete(), emittedIds);
    LOG.warn(
        "Holding back {} deletions of app {}: that many of its {} records have vanished, which is also what a lost permission or a wrong filter looks like. If they should be there, restore the access and nothing is deleted. If they are really gone, as record {} is, set {}={} to emit the deletions. With signal.topics, this command does the same: {}",
        missing.toDelete().size(),
        config.id(),
        missing.appSize(),
        toConfirm,
        config.confirmSetting(),
        toConfirm,
        new SignalCommand(SignalCommand.Type.CONFIRM_DELETES, config.id(), "", toConfirm).toJson());
  }

  public void postponed(String problem) {
    if (postponedWarning.takeTurn()) {
      LOG.warn(
          "The deletion check of app {} is put off until it gets a whole answer. {}",
          config.id(),
          problem);
    }
  }
}
