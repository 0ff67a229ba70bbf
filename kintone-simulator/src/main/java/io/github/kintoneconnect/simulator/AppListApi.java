package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.RawResponse;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** {@code apps.json}. It runs under the domain's lock. */
final class AppListApi {
  private static final int MAX_ITEMS = 100;
  private static final int MAX_NAME_LENGTH = 64;

  private final DomainState domain;
  private final Random unstableOrder = new Random(0);

  AppListApi(DomainState domain) {
    this.domain = domain;
  }

  RawResponse page(ApiCall call, AuthenticatedCaller caller) {
    if (!caller.tokens().isEmpty()) {
      throw ErrorCode.GAIA_NO01.refusal();
    }
    int offset = call.params.number("offset", 0, Integer.MAX_VALUE, 0);
    int limit = call.params.number("limit", 1, MAX_ITEMS, MAX_ITEMS);
    List<AppState> apps =
        domain.apps.values().stream()
            .filter(app -> !app.deleted)
            .filter(app -> call.guestSpace == 0 || app.guestSpace == call.guestSpace)
            .filter(app -> caller.may(app, Permission.VIEW) || caller.may(app, Permission.ADD))
            .filter(filter(call.params))
            .collect(Collectors.toCollection(ArrayList::new));
    switch (domain.undocumented.appOrder) {
      case ID_ASCENDING -> {}
      case ID_DESCENDING -> Collections.reverse(apps);
      case ARBITRARY -> apps.sort(Comparator.comparingLong(app -> Long.reverse(app.id)));
      case UNSTABLE -> Collections.shuffle(apps, unstableOrder);
    }
    return PlainJson.response(
        200,
        Map.of(
            "apps",
            apps.stream()
                .skip(offset)
                .limit(limit)
                .map(app -> new FormResponses(domain, caller, app).app())
                .toList()));
  }

  private static Predicate<AppState> filter(CallParameters params) {
    List<Long> ids = ids(params, "ids");
    List<Long> spaces = ids(params, "spaceIds");
    List<String> codes = params.list("codes", MAX_ITEMS).stream().map(PlainJson::text).toList();
    String name = params.text("name").toLowerCase(Locale.ROOT);
    if (name.length() > MAX_NAME_LENGTH) {
      throw BilingualMessage.TOO_LONG.with(MAX_NAME_LENGTH).at("name");
    }
    return app ->
        (ids.isEmpty() || ids.contains(app.id))
            && (spaces.isEmpty() || spaces.contains(app.space))
            && (codes.isEmpty() || codes.contains(app.form.appCode))
            && app.name.toLowerCase(Locale.ROOT).contains(name);
  }

  private static List<Long> ids(CallParameters params, String name) {
    return params.list(name, MAX_ITEMS).stream().map(id -> CallParameters.id(id, name)).toList();
  }
}
