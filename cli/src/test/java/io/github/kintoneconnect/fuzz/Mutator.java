package io.github.kintoneconnect.fuzz;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.fasterxml.jackson.databind.util.RawValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Damages a sound input a little, so that it gets deep into a parser. */
public final class Mutator {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int LONG_RUN = 60_000;
  private static final List<String> PIECES =
      List.of(
          "",
          " ",
          "\t",
          "\n",
          "\r",
          "\0",
          "\u0085",
          "\u2028",
          "\u3000",
          "\uFEFF",
          "\uFFFD",
          "\ud800",
          "🍣",
          "\u0301",
          "İ",
          "ß",
          "㌀",
          "９",
          "٣",
          "²",
          "－",
          "．",
          "年",
          "月",
          "日",
          "時",
          "半",
          "令和",
          "R",
          "元",
          "㋿",
          "(金)",
          "午後",
          "PM",
          "Jul",
          "JST",
          "十",
          "〇",
          "万",
          "億",
          "円",
          "¥",
          "▲",
          "–",
          "〜",
          "\"",
          "'",
          "\\",
          "\\u",
          "%",
          "%s",
          "$",
          "${",
          "{",
          "}",
          "[",
          "]",
          "(",
          ")",
          ",",
          ".",
          ":",
          ";",
          "=",
          "/",
          "@",
          "#",
          "?",
          "+",
          "-",
          "e",
          "T",
          "Z",
          "0",
          "1",
          "9",
          "00",
          "13",
          "24",
          "60",
          "-1",
          "2147483647",
          "2147483648",
          "9223372036854775807",
          "9223372036854775808",
          "e999999999",
          "E-2147483648",
          "NaN",
          "null",
          "true");
  private static final List<String> VALUES =
      List.of(
          "null",
          "true",
          "[]",
          "{}",
          "[null]",
          "[[]]",
          "[{}]",
          "{\"value\":null}",
          "\"\"",
          "0",
          "-1",
          "0.5",
          "1e308",
          "1e999999999",
          "1e-999999999",
          "2147483647",
          "-2147483648",
          "9223372036854775807",
          "-9223372036854775808",
          "99999999999999999999");

  private final Random random;

  Mutator(Random random) {
    this.random = random;
  }

  public <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** One of the samples after one to three changes. */
  public String text(List<String> samples) {
    String text = oneOf(samples);
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      int from = random.nextInt(text.length() + 1);
      int to = Math.min(text.length(), from + random.nextInt(4));
      String head = text.substring(0, from);
      String tail = text.substring(to);
      String other = oneOf(samples);
      text =
          switch (random.nextInt(10)) {
            case 0 -> head;
            case 1 -> head + tail;
            case 2 -> head + other.substring(random.nextInt(other.length() + 1));
            case 3 ->
                head
                    + repeated(random.nextBoolean() ? oneOf(PIECES) : text.substring(from, to))
                    + tail;
            case 4, 5 -> head + random.nextInt(10) + tail;
            default -> head + oneOf(PIECES) + tail;
          };
    }
    return text;
  }

  /** One of the samples with a value or a name changed. It is mostly still JSON. */
  public String json(List<String> samples) throws IOException {
    if (random.nextInt(5) == 0) {
      return text(samples);
    }
    JsonNode root = JSON.readTree(oneOf(samples));
    List<JsonNode> containers = new ArrayList<>();
    collect(root, containers);
    for (int left = 1 + random.nextInt(2); left > 0; left--) {
      JsonNode container = oneOf(containers);
      if (container instanceof ArrayNode array && !array.isEmpty()) {
        int place = random.nextInt(array.size());
        array.set(place, changed(array.get(place)));
      } else if (container instanceof ObjectNode object && !object.isEmpty()) {
        String name = oneOf(object.propertyStream().map(Map.Entry::getKey).toList());
        switch (random.nextInt(8)) {
          case 0 -> object.remove(name);
          case 1 -> object.set(text(List.of(name)), object.remove(name));
          default -> object.set(name, changed(object.get(name)));
        }
      }
    }
    return root.toString();
  }

  public byte[] bytes(byte[] sample) {
    byte[] bytes =
        Arrays.copyOf(
            sample, random.nextInt(4) == 0 ? random.nextInt(sample.length + 8) : sample.length);
    for (int left = random.nextInt(3); left > 0 && bytes.length > 0; left--) {
      int from = random.nextInt(bytes.length);
      int length = random.nextInt(4) == 0 ? random.nextInt(10) : 1;
      Arrays.fill(bytes, from, Math.min(bytes.length, from + length), (byte) random.nextInt());
    }
    return bytes;
  }

  private JsonNode changed(JsonNode value) {
    return value.isTextual() && random.nextInt(3) > 0
        ? TextNode.valueOf(text(List.of(value.asText())))
        : JSON.getNodeFactory().rawValueNode(new RawValue(oneOf(VALUES)));
  }

  /** Now and then so long that deep recursion or quadratic time shows. */
  private String repeated(String piece) {
    return piece.repeat(
        random.nextInt(10) == 0 ? LONG_RUN / Math.max(1, piece.length()) : random.nextInt(40));
  }

  private static void collect(JsonNode node, List<JsonNode> containers) {
    if (node.isContainerNode()) {
      containers.add(node);
      node.forEach(child -> collect(child, containers));
    }
  }
}
