package io.github.kintoneconnect.benchmarks;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;

/** Fetches the pages of a snapshot and discards them, neither inflated nor parsed. */
final class FetchLoop {
  private static final int PAGE = 500;

  private FetchLoop() {}

  /** The app's ids must have no gaps, since no page is read for its last one. */
  static RunTiming time(KintoneSimulator kintone, SimulatedApp app) throws IOException {
    app.resetUsage();
    int size = app.size();
    RunTimer timer = new RunTimer(kintone);
    for (int after = 0; after < size; after += PAGE) {
      String query = "$id > " + after + " order by $id asc limit " + PAGE;
      URLConnection call =
          URI.create(
                  kintone.baseUrl()
                      + "/k/v1/records.json?app="
                      + app.id()
                      + "&query="
                      + URLEncoder.encode(query, StandardCharsets.UTF_8))
              .toURL()
              .openConnection(Proxy.NO_PROXY);
      call.setRequestProperty("X-Cybozu-API-Token", app.token());
      call.setRequestProperty("Accept-Encoding", "gzip");
      try (InputStream page = call.getInputStream()) {
        page.transferTo(OutputStream.nullOutputStream());
      }
    }
    Instant end = Instant.now();
    timer.stop();
    if (app.usage().recordsRead() != size) {
      throw new IllegalStateException(
          "The loop did not fetch " + size + " records: " + app.usage());
    }
    return timer.until(end);
  }
}
