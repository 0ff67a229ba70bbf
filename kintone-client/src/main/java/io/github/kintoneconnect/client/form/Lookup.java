package io.github.kintoneconnect.client.form;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What makes a field a lookup.
 *
 * @param app the looked-up app, or null if the credentials cannot read it; Kintone then refuses
 *     every value
 * @param keyField the code of the field in that app whose value is looked up
 * @param copies by the code of each field that the lookup fills, the code of its origin in that app
 */
public record Lookup(@Nullable Long app, String keyField, Map<String, String> copies) {
  public boolean accessible() {
    return app != null;
  }
}
