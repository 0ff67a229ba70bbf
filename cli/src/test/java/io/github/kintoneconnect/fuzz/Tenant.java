package io.github.kintoneconnect.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormJson;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sound answers about an app of every field type, taken from the simulator once. */
final class Tenant {
  static final ObjectMapper JSON = new ObjectMapper();
  static final Map<String, String> CONNECTION =
      Map.of("kintone.base.url", "https://example.cybozu.com", "kintone.api.token", "token");
  static final String FORM_ANSWER;
  static final String SETTINGS_ANSWER;
  static final List<String> PAGES = new ArrayList<>();
  static final List<String> EVENTS = new ArrayList<>();
  static final Form FORM;

  static {
    try (KintoneSimulator kintone =
        KintoneSimulator.startAt(Instant.parse("2026-04-01T00:00:00Z"))) {
      SimulatedApp app = kintone.createApp(EveryFieldApp.spec("Every field"));
      app.seed(6, EveryFieldApp.withFiles(EveryFieldApp.records(1)));
      FORM_ANSWER = get(kintone, app, "app/form/fields.json?");
      SETTINGS_ANSWER = get(kintone, app, "app/settings.json?");
      for (long id : app.ids()) {
        PAGES.add(get(kintone, app, "records.json?totalCount=true&query=%24id%3D" + id + "&"));
        EVENTS.add(JSON.writeValueAsString(EveryFieldApp.records(1).apply((int) id)));
      }
      FORM = FormJson.form(JSON.readTree(FORM_ANSWER));
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private Tenant() {}

  /** The connection's settings and these, as name, value, name, value. */
  static Map<String, String> settings(String... pairs) {
    Map<String, String> settings = new HashMap<>(CONNECTION);
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put(pairs[i], pairs[i + 1]);
    }
    return settings;
  }

  private static String get(KintoneSimulator kintone, SimulatedApp app, String api)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(kintone.baseUrl() + "/k/v1/" + api + "app=" + app.id()))
            .header("X-Cybozu-API-Token", app.token())
            .build();
    return HttpClient.newBuilder()
        .proxy(HttpClient.Builder.NO_PROXY)
        .build()
        .send(request, HttpResponse.BodyHandlers.ofString(UTF_8))
        .body();
  }
}
