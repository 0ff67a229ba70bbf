package io.github.kintoneconnect.webhook;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.RequestHeaderFieldsTooLargeException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.nio.DefaultHttpRequestParserFactory;
import org.apache.hc.core5.http.nio.NHttpMessageParser;
import org.apache.hc.core5.http.nio.SessionInputBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the line and headers of a connection's only request. The library bounds each line, but not
 * their sum, and would queue any number of pipelined requests.
 */
final class SingleRequestParser implements NHttpMessageParser<HttpRequest> {
  private static final int MAX_BYTES = 16 * 1024;

  private final NHttpMessageParser<HttpRequest> parser;
  private final Runnable onMalformed;
  private int bytesRead;
  private boolean finished;

  SingleRequestParser(Http1Config limits, Runnable onMalformed) {
    this.parser = new DefaultHttpRequestParserFactory(limits).create();
    this.onMalformed = onMalformed;
  }

  @Override
  public void reset() {
    parser.reset();
  }

  @Override
  public @Nullable HttpRequest parse(SessionInputBuffer buffer, boolean endOfStream)
      throws IOException, HttpException {
    if (finished) {
      buffer.read(ByteBuffer.allocate(buffer.length()));
      return null;
    }
    try {
      int before = buffer.length();
      HttpRequest request = parser.parse(buffer, endOfStream);
      bytesRead += before - buffer.length();
      if (bytesRead > MAX_BYTES) {
        throw new RequestHeaderFieldsTooLargeException("The headers are over 16 KB.");
      }
      finished = request != null;
      return request;
    } catch (HttpException e) {
      finished = true;
      onMalformed.run();
      throw e;
    }
  }
}
