package io.github.kintoneconnect.client;

import java.io.IOException;
import okhttp3.MediaType;
import okhttp3.RequestBody;
import okio.BufferedSink;
import org.jspecify.annotations.Nullable;

/**
 * The body of a write. OkHttp repeats a request after some broken connections and statuses unless
 * its body is one-shot. This also tells whether the write can have reached the server.
 */
final class SingleUseBody extends RequestBody {
  private final RequestBody content;
  private volatile boolean started;

  SingleUseBody(RequestBody content) {
    this.content = content;
  }

  boolean started() {
    return started;
  }

  @Override
  public boolean isOneShot() {
    return true;
  }

  @Override
  public @Nullable MediaType contentType() {
    return content.contentType();
  }

  @Override
  public long contentLength() throws IOException {
    return content.contentLength();
  }

  @Override
  public void writeTo(BufferedSink sink) throws IOException {
    started = true;
    content.writeTo(sink);
  }
}
