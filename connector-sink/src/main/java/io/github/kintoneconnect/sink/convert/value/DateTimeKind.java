package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.sink.event.BadEventException;

/** What a field asks of a value, and how a rejection says so. */
enum DateTimeKind {
  DATE("date", "year first, like 2024-07-05"),
  TIME("time", "like 09:30, from 00:00 to 23:59"),
  DATETIME("datetime", "year first, like 2024-07-05T09:30:00+09:00");

  private final String noun;
  private final String format;

  DateTimeKind(String noun, String format) {
    this.noun = noun;
    this.format = format;
  }

  BadEventException unreadable(JsonNode value) {
    return rejection(value, "is not a " + noun);
  }

  BadEventException twoMeanings(JsonNode value, Object one, Object other) {
    return rejection(value, "could be " + one + " or " + other);
  }

  /** A rejection that ends with how to write the value. {@code cause} completes "VALUE ...". */
  BadEventException rejection(JsonNode value, String cause) {
    return BadEventException.of(value, cause + ". Send it as text, " + format + ".");
  }
}
