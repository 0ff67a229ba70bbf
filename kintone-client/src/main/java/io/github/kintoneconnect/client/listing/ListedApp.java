package io.github.kintoneconnect.client.listing;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An app as {@code apps.json} lists it.
 *
 * @param space null outside a space. The list does not say whether it is a guest space
 */
public record ListedApp(long id, String name, @Nullable Long space) {
  public static final int PAGE_SIZE = 100;

  /** An incomplete answer is an error, since it would look like deleted apps. */
  public static List<ListedApp> allIn(JsonNode answer) throws IOException {
    if (!answer.path("apps").isArray()) {
      throw new IOException("the answer holds no list of apps");
    }
    List<ListedApp> apps = new ArrayList<>();
    for (JsonNode app : answer.path("apps")) {
      long id = app.path("appId").asLong();
      if (id < 1) {
        throw new IOException("an app in the answer has no id");
      }
      long space = app.path("spaceId").asLong();
      apps.add(new ListedApp(id, app.path("name").asText(), space > 0 ? space : null));
    }
    return apps;
  }
}
