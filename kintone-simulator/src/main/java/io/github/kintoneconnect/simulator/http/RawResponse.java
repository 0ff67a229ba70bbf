package io.github.kintoneconnect.simulator.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** A response whose body is produced while it is sent. */
public final class RawResponse {
  /** Writes a body, and leaves the stream open. */
  public interface Body {
    void writeTo(OutputStream out) throws IOException;
  }

  /** How much of a response reaches the client. */
  public enum Delivery {
    WHOLE,
    HALF,
    NOTHING
  }

  private static final int BUFFER_BYTES = 16 * 1024;

  private int status;
  private final Body body;
  private final Map<String, String> headers = new LinkedHashMap<>();
  private Delivery delivery = Delivery.WHOLE;
  private boolean gzip;

  public RawResponse(int status, String contentType, Body body) {
    this.status = status;
    this.body = body;
    headers.put("Content-Type", contentType);
  }

  public static RawResponse text(int status, String contentType, String text) {
    return new RawResponse(status, contentType, out -> out.write(text.getBytes(UTF_8)));
  }

  /** An error page, as a web server or proxy sends it. */
  public static RawResponse html(int status) {
    return text(
        status,
        "text/html; charset=utf-8",
        "<html><body><h1>Error " + status + "</h1></body></html>");
  }

  public int status() {
    return status;
  }

  public RawResponse status(int newStatus) {
    status = newStatus;
    return this;
  }

  /** The header's value, or an empty string. */
  public String header(String name) {
    return headers.getOrDefault(name, "");
  }

  public RawResponse header(String name, String value) {
    headers.put(name, value.replaceAll("[\r\n]", " "));
    return this;
  }

  public RawResponse headerIfAbsent(String name, String value) {
    headers.putIfAbsent(name, value);
    return this;
  }

  public RawResponse deliver(Delivery how) {
    delivery = how;
    return this;
  }

  public void compress() {
    gzip = true;
    headers.put("Content-Encoding", "gzip");
  }

  /** Returns whether the connection can carry another request. */
  boolean send(OutputStream out) throws IOException {
    if (delivery == Delivery.NOTHING) {
      return false;
    }
    var head = new StringBuilder("HTTP/1.1 " + status + (status < 300 ? " OK" : " Error") + "\r\n");
    headers.forEach((name, value) -> head.append(name).append(": ").append(value).append("\r\n"));
    if (delivery == Delivery.HALF) {
      var whole = new ByteArrayOutputStream();
      writeBody(whole);
      out.write((head + "Content-Length: " + whole.size() + "\r\n\r\n").getBytes(ISO_8859_1));
      out.write(whole.toByteArray(), 0, whole.size() / 2);
    } else {
      out.write((head + "Transfer-Encoding: chunked\r\n\r\n").getBytes(ISO_8859_1));
      writeBody(new Chunks(out));
      out.write("0\r\n\r\n".getBytes(ISO_8859_1));
    }
    out.flush();
    return delivery == Delivery.WHOLE;
  }

  private void writeBody(OutputStream sink) throws IOException {
    try (OutputStream out = gzip ? new FastGzip(sink) : sink) {
      body.writeTo(out);
    }
  }

  private static final class FastGzip extends GZIPOutputStream {
    FastGzip(OutputStream out) throws IOException {
      super(out, BUFFER_BYTES);
      def.setLevel(Deflater.BEST_SPEED);
    }
  }

  /** Frames each write as a chunk. Closing it leaves the connection open. */
  private static final class Chunks extends OutputStream {
    private final OutputStream out;

    Chunks(OutputStream out) {
      this.out = out;
    }

    @Override
    public void write(int b) throws IOException {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      if (length > 0) {
        out.write((Integer.toHexString(length) + "\r\n").getBytes(ISO_8859_1));
        out.write(bytes, offset, length);
        out.write('\r');
        out.write('\n');
      }
    }
  }
}
