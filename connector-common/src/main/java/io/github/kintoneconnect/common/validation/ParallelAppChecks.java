package io.github.kintoneconnect.common.validation;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.ConfiguredApp;
import io.github.kintoneconnect.common.config.SettingException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.kafka.connect.errors.ConnectException;

/** Runs the checks of a config's apps side by side, under one deadline. */
final class ParallelAppChecks {
  private static final int THREADS = 8;

  private ParallelAppChecks() {}

  /**
   * How one app's check ended.
   *
   * @param noAnswer the outage, rate limit, maintenance or deadline that cut the check short
   */
  record CheckedApp(ConfiguredApp app, AppFindings findings, Optional<SettingException> noAnswer) {}

  /** All checks share one client, which sends a wrong password only once. */
  static List<CheckedApp> run(CommonConfig common, List<AppCheck> checks, Duration deadline) {
    List<AppFindings> findings = checks.stream().map(unused -> new AppFindings()).toList();
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try (KintoneClient client = common.openValidationClient(Clock.systemUTC())) {
      List<Callable<Optional<KintoneException>>> work =
          IntStream.range(0, checks.size())
              .<Callable<Optional<KintoneException>>>mapToObj(
                  i -> () -> failedCall(checks.get(i), client, findings.get(i)))
              .toList();
      List<Future<Optional<KintoneException>>> ends =
          threads.invokeAll(work, deadline.toMillis(), TimeUnit.MILLISECONDS);
      List<CheckedApp> checked = new ArrayList<>();
      for (int i = 0; i < checks.size(); i++) {
        ConfiguredApp app = checks.get(i).app();
        checked.add(
            ends.get(i).isCancelled()
                ? new CheckedApp(app, findings.get(i), Optional.of(tooLate(deadline)))
                : ended(common, app, findings.get(i), ends.get(i).get()));
      }
      return checked;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ConnectException("The validation was interrupted. Try again.", e);
    } catch (ExecutionException e) {
      throw new ConnectException("The validation failed unexpectedly.", e);
    } finally {
      threads.shutdownNow();
    }
  }

  private static Optional<KintoneException> failedCall(
      AppCheck check, KintoneClient client, AppFindings findings) {
    try {
      check.steps().accept(client, findings);
    } catch (SettingException e) {
      findings.report(e);
    } catch (KintoneException e) {
      return Optional.of(e);
    }
    return Optional.empty();
  }

  private static CheckedApp ended(
      CommonConfig common,
      ConfiguredApp app,
      AppFindings findings,
      Optional<KintoneException> failure) {
    Optional<SettingException> problem = failure.map(e -> common.blame(app, e));
    if (failure.filter(e -> e.kind() == FailureKind.RETRIABLE).isPresent()) {
      return new CheckedApp(app, findings, problem);
    }
    problem.ifPresent(findings::report);
    return new CheckedApp(app, findings, Optional.empty());
  }

  private static SettingException tooLate(Duration deadline) {
    return new SettingException(
        CommonSettings.BASE_URL,
        "Kintone did not answer for every app within "
            + deadline.toSeconds()
            + " s. Check the address and the network, then try again.");
  }
}
