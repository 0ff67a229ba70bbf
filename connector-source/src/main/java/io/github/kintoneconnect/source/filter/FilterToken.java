package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.text.UserText;

/**
 * A piece of a filter.
 *
 * @param text for a string, its content with the escapes resolved
 * @param position of its first character, counted from 1
 */
record FilterToken(Kind kind, String text, int position) {
  enum Kind {
    WORD,
    STRING,
    SYMBOL,
    END
  }

  /** Whether this is a given keyword, in any case, or symbol. */
  boolean is(String expected) {
    return kind != Kind.STRING && text.equalsIgnoreCase(expected);
  }

  String describe() {
    return kind == Kind.END ? "the end" : UserText.quote(text);
  }

  IllegalArgumentException mistake(String problem) {
    return mistakeAt(position, problem);
  }

  static IllegalArgumentException mistakeAt(int position, String problem) {
    return new IllegalArgumentException("At character " + position + ": " + problem);
  }
}
