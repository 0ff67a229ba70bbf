package io.github.kintoneconnect.source.offset;

import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.scan.EmittedRevisions;
import io.github.kintoneconnect.source.scan.RecordVersion;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * The large parts of an offset as strings: deflated, which also gives them a checksum, then base64.
 */
final class OffsetCompression {
  private static final int MAX_UNPACKED_BYTES = 2 << 20;
  private static final long MAX_MINUTE = OffsetFields.LATEST.getEpochSecond() / 60;

  private OffsetCompression() {}

  static String pack(IdSet ids) {
    return ids.isEmpty() ? "" : deflate(ids.toBytes());
  }

  static IdSet ids(String packed) throws IOException {
    return packed.isEmpty() ? IdSet.EMPTY : IdSet.fromBytes(inflate(packed));
  }

  /**
   * Three varints a record: the step from the last id, the revision, and the step from the last
   * minute.
   */
  static String pack(EmittedRevisions revisions) {
    if (revisions.versions().isEmpty()) {
      return "";
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    long id = 0;
    long minute = 0;
    for (RecordVersion version : revisions.versions()) {
      long updated = version.updated().getEpochSecond() / 60;
      Varints.write(version.id() - id, out);
      Varints.write(version.revision(), out);
      Varints.write(updated - minute, out);
      id = version.id();
      minute = updated;
    }
    return deflate(out.toByteArray());
  }

  static EmittedRevisions revisions(String packed) throws IOException {
    if (packed.isEmpty()) {
      return EmittedRevisions.EMPTY;
    }
    ByteArrayInputStream in = new ByteArrayInputStream(inflate(packed));
    List<RecordVersion> versions = new ArrayList<>();
    long id = 0;
    long minute = 0;
    while (in.available() > 0) {
      long step = Varints.read(in);
      long revision = Varints.read(in);
      minute += Varints.read(in);
      id += step;
      if (step < 1
          || id < 1
          || id > IdSet.MAX_ID
          || minute < 0
          || minute > MAX_MINUTE
          || versions.size() == EmittedRevisions.CAPACITY) {
        throw new IOException("not a list of revisions");
      }
      versions.add(new RecordVersion(id, revision, Instant.ofEpochSecond(minute * 60)));
    }
    return new EmittedRevisions(List.copyOf(versions));
  }

  static String deflate(byte[] bytes) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try (OutputStream stream = new DeflaterOutputStream(out, deflater)) {
      stream.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      deflater.end();
    }
    return Base64.getEncoder().encodeToString(out.toByteArray());
  }

  static InputStream inflating(String packed) throws IOException {
    try {
      return new InflaterInputStream(new ByteArrayInputStream(Base64.getDecoder().decode(packed)));
    } catch (IllegalArgumentException e) {
      throw new IOException("not base64", e);
    }
  }

  private static byte[] inflate(String packed) throws IOException {
    return inflate(packed, MAX_UNPACKED_BYTES);
  }

  static byte[] inflate(String packed, int maxBytes) throws IOException {
    try (InputStream stream = inflating(packed)) {
      byte[] bytes = stream.readNBytes(maxBytes);
      if (stream.read() >= 0) {
        throw new IOException("larger than any offset");
      }
      return bytes;
    }
  }
}
