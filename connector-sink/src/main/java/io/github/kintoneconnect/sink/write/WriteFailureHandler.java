package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Handles the failures that no single event is to blame for: outages and set-up faults. */
public final class WriteFailureHandler {
  private static final Logger LOG = LoggerFactory.getLogger(WriteFailureHandler.class);

  private final WriterContext context;
  private boolean hasSetupFault;
  private boolean metMaintenance;

  public WriteFailureHandler(WriterContext context) {
    this.context = context;
  }

  /**
   * Runs a write. If it fails in a way that may pass, the next one waits for the throttle.
   *
   * @param forget drops what was read, since the app may change before the next try
   * @return the write's outcomes, or none if it must be tried again
   * @throws AppSetupException if a person must act
   */
  public List<EventOutcome> run(Supplier<List<EventOutcome>> write, Runnable forget) {
    try {
      List<EventOutcome> outcomes = runOrBackOff(write, forget);
      if (!outcomes.isEmpty()) {
        context.throttle().recovered();
        hasSetupFault = false;
      }
      return outcomes;
    } catch (AppSetupException | SettingException e) {
      hasSetupFault = true;
      forget.run();
      throw e instanceof SettingException mistake ? new AppSetupException(mistake) : e;
    }
  }

  /** Whether nothing has been finished since the last {@link AppSetupException}. */
  public boolean hasSetupFault() {
    return hasSetupFault;
  }

  /** While calls fail each try should be one request, so that waiting does not spend the budget. */
  public boolean isFailing() {
    return hasSetupFault || context.throttle().inOutage();
  }

  /** Whether {@link #takeMaintenance} would say yes. */
  boolean metMaintenance() {
    return metMaintenance;
  }

  void noteMaintenance() {
    metMaintenance = true;
  }

  /** Whether the app has been in maintenance since this was last asked. */
  public boolean takeMaintenance() {
    boolean met = metMaintenance;
    metMaintenance = false;
    return met;
  }

  private List<EventOutcome> runOrBackOff(Supplier<List<EventOutcome>> write, Runnable forget) {
    TopicRoute route = context.target().route();
    try {
      return write.get();
    } catch (RequestPermit.DeniedException e) {
      LOG.debug(
          "App {}: the write waits, as the budget is spent or partitions were revoked.",
          route.app().id());
      return List.of();
    } catch (UnreadableLookupException e) {
      throw e.blame(route);
    } catch (KintoneException e) {
      if (e.kind() != FailureKind.RETRIABLE && e.kind() != FailureKind.OUTCOME_UNKNOWN) {
        throw context.config().common().blame(route.app(), e);
      } else if (e.reason() != FailureReason.BULK_REQUEST_REFUSED) {
        forget.run();
        metMaintenance |= e.reason() == FailureReason.MAINTENANCE;
        context.throttle().backOff(e, String.valueOf(e.getMessage()));
      }
      return List.of();
    }
  }
}
