package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.source.CommentsPreview;
import io.github.kintoneconnect.source.EveryAppPreview;
import io.github.kintoneconnect.source.SourcePreview;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The apps that a valid source config reads, for {@code check} and {@code preview}.
 *
 * @param settings the config's, in which {@code *} has been resolved
 * @param names the apps' names, if they were listed
 * @param unconfirmedApps those that failed or could not be checked
 * @param warnings the ones that the validation has not given
 */
record SourceForecast(
    Map<String, String> settings,
    List<SourcePreview.App> apps,
    Map<Long, String> names,
    List<Long> unconfirmedApps,
    List<ConfigWarning> warnings) {

  /** Validation tries only some of a domain's apps, so here each is tried. */
  static SourceForecast ofEveryApp(ConnectorConfig config, List<Long> unconfirmed, int maxRecords) {
    EveryAppPreview every = EveryAppPreview.of(config.settings(), maxRecords);
    List<ConfigWarning> warnings = new ArrayList<>();
    every
        .failures()
        .forEach(
            (app, warning) -> {
              if (!unconfirmed.contains(app)) {
                warnings.add(warning);
              }
            });
    return new SourceForecast(
        every.settings(),
        every.apps().stream().filter(app -> !unconfirmed.contains(app.id())).toList(),
        every.names(),
        Stream.concat(unconfirmed.stream(), every.failures().keySet().stream())
            .distinct()
            .sorted()
            .toList(),
        warnings);
  }

  /** Without records. A listing that fails is a warning, since the validation has passed. */
  static SourceForecast of(ConnectorConfig config, List<Long> unconfirmed) {
    if (!EveryAppPreview.appliesTo(config.settings())) {
      return new SourceForecast(
          config.settings(),
          config.sourceWithout(unconfirmed).map(it -> SourcePreview.of(it, 0)).orElse(List.of()),
          Map.of(),
          unconfirmed,
          List.of());
    }
    try {
      return ofEveryApp(config, unconfirmed, 0);
    } catch (SettingException e) {
      return new SourceForecast(
          config.settings(),
          List.of(),
          Map.of(),
          unconfirmed,
          List.of(new ConfigWarning(e.setting(), e.getMessage() + " So there is no forecast.")));
    }
  }

  /** Adds the figures to the JSON result, and returns them as sentences. */
  List<String> describe(ObjectNode result) {
    List<String> lines = new ArrayList<>();
    for (SourcePreview.App app : apps) {
      lines.add(describe(app));
      ObjectNode entry =
          result
              .withArrayProperty("apps")
              .addObject()
              .put("app", app.id())
              .put("topic", app.topic())
              .put("records", app.matchingRecords())
              .put("startRequests", app.startRequests())
              .put("extraStartRequests", app.extraStartRequests())
              .put("idleRequestsPerDay", app.idleRequestsPerDay())
              .put("dailyBudget", app.dailyBudget());
      for (SourcePreview.Table table : app.tables()) {
        lines.add("  Its table " + UserText.quote(table.code()) + " -> topic " + table.topic());
        entry
            .withArrayProperty("tables")
            .addObject()
            .put("table", table.code())
            .put("topic", table.topic());
      }
      app.comments().ifPresent(comments -> lines.add(CommentsForecast.describe(comments, entry)));
      if (names.containsKey(app.id())) {
        entry.put("name", names.get(app.id()));
      }
    }
    if (!names.isEmpty()) {
      long start = apps.stream().mapToLong(SourcePreview.App::startRequests).sum();
      long idle =
          apps.stream()
              .mapToLong(
                  app ->
                      app.idleRequestsPerDay()
                          + app.comments().map(CommentsPreview::idleRequestsPerDay).orElse(0L))
              .sum();
      result
          .putObject("total")
          .put("apps", apps.size())
          .put("startRequests", start)
          .put("idleRequestsPerDay", idle);
      lines.add(
          String.format(
              Locale.ROOT,
              "In all, %,d %s: the first start takes about %,d requests, and a quiet day %,d, or %.1f a second.",
              apps.size(),
              apps.size() == 1 ? "app" : "apps",
              start,
              idle,
              idle / 86_400.0));
    }
    return lines;
  }

  private String describe(SourcePreview.App app) {
    boolean overBudget = app.dailyBudget() > 0 && app.idleRequestsPerDay() > app.dailyBudget();
    String name = names.get(app.id());
    return String.format(
        Locale.ROOT,
        "App %d%s -> topic %s: %,d %s. The first start takes about %,d requests, and a quiet day %,d%s.%s%s",
        app.id(),
        name == null ? "" : " " + UserText.quote(name),
        app.topic(),
        app.matchingRecords(),
        app.matchingRecords() == 1 ? "record" : "records",
        app.startRequests(),
        app.idleRequestsPerDay(),
        app.dailyBudget() == 0
            ? ", with no budget"
            : String.format(Locale.ROOT, " of a budget of %,d", app.dailyBudget()),
        overBudget ? " The budget will slow the polls: raise poll.interval.ms or the budget." : "",
        app.extraStartRequests() == 0
            ? ""
            : String.format(
                Locale.ROOT,
                " Gaps in its ids can add up to %,d to the first start, unless snapshot.threads is 1.",
                app.extraStartRequests()));
  }
}
