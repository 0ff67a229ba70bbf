package io.github.kintoneconnect.simulator.query;

/** A query that is not in Kintone's grammar. */
public final class QuerySyntaxException extends RuntimeException {
  QuerySyntaxException(String expected, int position) {
    super("expected " + expected + " at character " + (position + 1));
  }
}
