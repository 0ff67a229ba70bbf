package io.github.kintoneconnect.client.form;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What makes a field a lookup.
 *
 * @param app the looked-up app, or null if the credentials cannot read it; Kintone then refuses
 *     every value
 * @param keyField the code of the field in that app whose value is looked up
 * @param copies the codes of the fields that the lookup fills
 */
public record Lookup(@Nullable Long app, String keyField, List<String> copies) {
  public boolean accessible() {
    return app != null;
  }
}
