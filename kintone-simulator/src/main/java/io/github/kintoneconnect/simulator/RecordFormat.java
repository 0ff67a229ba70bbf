package io.github.kintoneconnect.simulator;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The two spellings of a record that a write may use. */
enum RecordFormat {
  /**
   * Kintone's JSON: {@code {code: {value: …}}}, with people as {@code {code}} and rows as {@code
   * {id, value}}.
   */
  API,
  /**
   * The Java API's: {@code {code: value}}, with people as codes and rows as flat maps with an
   * optional {@code $id}.
   */
  PLAIN;

  @Nullable Object value(@Nullable Object entry) {
    return member(entry, "value");
  }

  String entityCode(@Nullable Object entity) {
    return PlainJson.text(member(entity, "code"));
  }

  String rowId(@Nullable Object row) {
    return PlainJson.text(PlainJson.object(row).get(this == API ? "id" : "$id"));
  }

  Map<?, ?> rowValues(@Nullable Object row) {
    return PlainJson.object(member(row, "value"));
  }

  private @Nullable Object member(@Nullable Object entry, String name) {
    return this == PLAIN ? entry : PlainJson.object(entry).get(name);
  }
}
