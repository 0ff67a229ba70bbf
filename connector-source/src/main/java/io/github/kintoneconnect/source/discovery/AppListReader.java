package io.github.kintoneconnect.source.discovery;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.listing.ListedApp;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads all pages of {@code apps.json}. Kintone states no order for it, and pages by position, so
 * one pass can repeat some apps and miss others. The passes are added up until they hold as many
 * apps as a pass had rows.
 */
final class AppListReader {
  private static final Logger LOG = LoggerFactory.getLogger(AppListReader.class);

  /** If each page were a random sample, this many passes would miss 1 app in 10,000,000. */
  private static final int MAX_PASSES = 16;

  private final KintoneClient client;
  private final Credentials credentials;

  AppListReader(KintoneClient client, Credentials credentials) {
    this.client = client;
    this.credentials = credentials;
  }

  /**
   * The apps by id.
   *
   * @param twice whether a list of several pages is read at least twice. An app that is deleted
   *     between two pages moves another out of sight, and no count shows that
   */
  SortedMap<Long, ListedApp> read(boolean twice) {
    SortedMap<Long, ListedApp> apps = new TreeMap<>();
    for (int pass = 1; pass <= MAX_PASSES; pass++) {
      int rows = addPass(apps);
      LOG.debug("Pass {} over the list of apps had {} rows, of {} apps.", pass, rows, apps.size());
      if (rows < ListedApp.PAGE_SIZE || (apps.size() >= rows && (pass > 1 || !twice))) {
        break;
      }
    }
    return apps;
  }

  private int addPass(SortedMap<Long, ListedApp> apps) {
    int rows = 0;
    List<ListedApp> page;
    do {
      page = client.listApps(credentials, List.of(), rows);
      page.forEach(app -> apps.put(app.id(), app));
      rows += page.size();
      // The second test ends the pass if a proxy answers every call with the same page.
    } while (page.size() >= ListedApp.PAGE_SIZE && rows <= MAX_PASSES * apps.size());
    return rows;
  }
}
