package io.github.kintoneconnect.source.offset;

import java.util.AbstractMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An unmodifiable map that is filled on first use, which may be on the worker's commit thread. */
final class LazyMap extends AbstractMap<String, Object> {
  private final Supplier<Map<String, Object>> source;
  private @Nullable Map<String, Object> content;

  LazyMap(Supplier<Map<String, Object>> source) {
    this.source = source;
  }

  @Override
  public synchronized Set<Map.Entry<String, Object>> entrySet() {
    if (content == null) {
      content = source.get();
    }
    return content.entrySet();
  }
}
