package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.text.UserText;
import java.util.ArrayList;
import java.util.List;

/** Cuts a filter into tokens. */
final class FilterLexer {
  private static final String SYMBOLS = "(),=!<>";
  private static final String OTHER_QUOTES = "'`“”‘’「」＂";
  private static final String WIDE_SYMBOLS = "（），、＝！＜＞";

  private final int[] text;
  private int index;

  private FilterLexer(String filter) {
    this.text = filter.codePoints().toArray();
  }

  /** The tokens, of which the last is the end. */
  static List<FilterToken> tokens(String filter) {
    FilterLexer lexer = new FilterLexer(filter);
    List<FilterToken> tokens = new ArrayList<>();
    FilterToken token;
    do {
      token = lexer.next();
      tokens.add(token);
    } while (token.kind() != FilterToken.Kind.END);
    return tokens;
  }

  private FilterToken next() {
    while (index < text.length && isSpace(text[index])) {
      index++;
    }
    int start = index;
    if (index == text.length) {
      return new FilterToken(FilterToken.Kind.END, "", start + 1);
    }
    int first = text[index++];
    if (first == '"') {
      return string(start + 1);
    }
    if (SYMBOLS.indexOf(first) >= 0) {
      if ("!<>".indexOf(first) >= 0 && index < text.length && text[index] == '=') {
        index++;
      }
      return token(FilterToken.Kind.SYMBOL, start);
    }
    if (!isWordPart(first)) {
      throw FilterToken.mistakeAt(
          start + 1,
          UserText.quote(Character.toString(first)) + " cannot stand here. " + hint(first));
    }
    while (index < text.length && isWordPart(text[index])) {
      index++;
    }
    return token(FilterToken.Kind.WORD, start);
  }

  private FilterToken token(FilterToken.Kind kind, int start) {
    return new FilterToken(kind, new String(text, start, index - start), start + 1);
  }

  private FilterToken string(int position) {
    StringBuilder content = new StringBuilder();
    while (index < text.length) {
      int character = text[index++];
      if (character == '"') {
        return new FilterToken(FilterToken.Kind.STRING, content.toString(), position);
      }
      if (!QueryOperand.Literal.canHold(Character.toString(character))) {
        throw FilterToken.mistakeAt(
            index, "a query cannot hold this control character. Remove it.");
      }
      content.appendCodePoint(
          character == '\\' && index < text.length ? escaped(text[index++]) : character);
    }
    throw FilterToken.mistakeAt(position, "this text has no closing quote. Add one.");
  }

  private int escaped(int character) {
    return switch (character) {
      case '"', '\\' -> character;
      case 't' -> '\t';
      case 'n' -> '\n';
      default ->
          throw FilterToken.mistakeAt(
              index - 1, "the escapes are \\\", \\\\, \\t and \\n. Write a backslash as \\\\.");
    };
  }

  private static String hint(int character) {
    if (OTHER_QUOTES.indexOf(character) >= 0) {
      return "Put text in straight double quotes.";
    }
    return WIDE_SYMBOLS.indexOf(character) >= 0
        ? "Use the half-width sign."
        : "Join conditions with \"and\" or \"or\", and put text in double quotes.";
  }

  private static boolean isSpace(int character) {
    return Character.isWhitespace(character) || Character.isSpaceChar(character);
  }

  private static boolean isWordPart(int character) {
    if (character < 0xa0) {
      return Character.isLetterOrDigit(character) || "_$.+-".indexOf(character) >= 0;
    }
    return !isSpace(character)
        && OTHER_QUOTES.indexOf(character) < 0
        && WIDE_SYMBOLS.indexOf(character) < 0;
  }
}
