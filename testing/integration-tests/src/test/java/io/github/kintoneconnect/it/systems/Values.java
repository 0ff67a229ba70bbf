package io.github.kintoneconnect.it.systems;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.simulator.Attachment;
import java.math.BigDecimal;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Compares another system's typed values with the simulator's, where every scalar is text. */
final class Values {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  private Values() {}

  /** JSON as maps, lists and exact numbers. */
  static Object parse(String json) {
    try {
      return JSON.readValue(json, Object.class);
    } catch (JsonProcessingException e) {
      throw new AssertionError("Not JSON: " + json, e);
    }
  }

  /**
   * Every field of {@code kintone}, at any depth, must have an equal value in {@code other}. Only
   * an empty scalar may be null or absent there.
   */
  static void assertSame(Object other, Object kintone, String path) {
    if (kintone instanceof Map<?, ?> fields) {
      assertThat(other).as(path).isInstanceOf(Map.class);
      Map<?, ?> columns = (Map<?, ?>) other;
      fields.forEach(
          (code, value) -> {
            String name = code.toString().replace('$', '_');
            assertSame(columns.get(name), value, path + "." + name);
          });
    } else if (kintone instanceof List<?> items) {
      assertThat((List<?>) other).as(path).hasSameSizeAs(items);
      for (int index = 0; index < items.size(); index++) {
        assertSame(((List<?>) other).get(index), items.get(index), path + "[" + index + "]");
      }
    } else if (kintone instanceof Attachment file) {
      assertSame(
          other,
          Map.of("name", file.name(), "contentType", file.contentType(), "size", file.size()),
          path);
    } else if (other instanceof Map<?, ?> entity) {
      assertThat(entity.get("code")).as(path).isEqualTo(kintone);
    } else if (other instanceof Number number && !kintone.equals("")) {
      assertThat(new BigDecimal(number.toString()))
          .as(path)
          .isEqualByComparingTo(kintone.toString());
    } else if (other instanceof OffsetDateTime time) {
      assertThat(time.toInstant()).as(path).hasToString(kintone.toString());
    } else {
      assertThat(Objects.toString(other, "")).as(path).isEqualTo(kintone);
    }
  }
}
