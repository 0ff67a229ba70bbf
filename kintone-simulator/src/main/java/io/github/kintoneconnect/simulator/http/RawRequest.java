package io.github.kintoneconnect.simulator.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** One HTTP request, read whole. */
public final class RawRequest {
  private static final int MAX_LINE_BYTES = 1 << 20;
  private static final int MAX_BODY_BYTES = (1 << 30) + (1 << 16);

  private final String method;
  private final String target;
  private final Map<String, String> headers;
  private final byte[] body;

  private RawRequest(String method, String target, Map<String, String> headers, byte[] body) {
    this.method = method;
    this.target = target;
    this.headers = headers;
    this.body = body;
  }

  public String method() {
    return method;
  }

  /** The path and query string, as sent. */
  public String target() {
    return target;
  }

  /** The header's value, or an empty string. */
  public String header(String name) {
    return headers.getOrDefault(name, "");
  }

  /** All headers, looked up without regard to case. */
  public Map<String, String> headers() {
    return Collections.unmodifiableMap(headers);
  }

  public byte[] body() {
    return body;
  }

  static RawRequest read(InputStream in, OutputStream out) throws IOException {
    String[] start = line(in).split(" ");
    if (start.length != 3 || !start[2].startsWith("HTTP/1.")) {
      throw new ProtocolException("Malformed request line");
    }
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String line = line(in); !line.isEmpty(); line = line(in)) {
      int colon = line.indexOf(':');
      if (colon < 1) {
        throw new ProtocolException("Malformed header");
      }
      headers.merge(
          line.substring(0, colon), line.substring(colon + 1).trim(), (a, b) -> a + "," + b);
    }
    if ("100-continue".equalsIgnoreCase(headers.get("Expect"))) {
      out.write("HTTP/1.1 100 Continue\r\n\r\n".getBytes(ISO_8859_1));
      out.flush();
    }
    byte[] body =
        "chunked".equalsIgnoreCase(headers.get("Transfer-Encoding"))
            ? chunks(in)
            : bytes(in, headers.getOrDefault("Content-Length", "0"), 10, MAX_BODY_BYTES);
    return new RawRequest(start[0], start[1], headers, body);
  }

  private static byte[] chunks(InputStream in) throws IOException {
    var body = new ByteArrayOutputStream();
    byte[] chunk;
    do {
      chunk = bytes(in, line(in).split(";", -1)[0], 16, MAX_BODY_BYTES - body.size());
      body.write(chunk);
      line(in);
    } while (chunk.length > 0);
    return body.toByteArray();
  }

  private static byte[] bytes(InputStream in, String length, int radix, int max)
      throws IOException {
    int size;
    try {
      size = Integer.parseInt(length.trim(), radix);
    } catch (NumberFormatException e) {
      size = -1;
    }
    if (size < 0 || size > max) {
      throw new ProtocolException("The body's length is malformed or over 1 GB");
    }
    byte[] bytes = in.readNBytes(size);
    if (bytes.length < size) {
      throw new EOFException();
    }
    return bytes;
  }

  private static String line(InputStream in) throws IOException {
    var line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new EOFException();
      }
      if (line.length() > MAX_LINE_BYTES) {
        throw new ProtocolException("A request line or header is over 1 MB");
      }
      if (c != '\r') {
        line.append((char) c);
      }
    }
    return line.toString();
  }
}
