package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.simulator.http.RawRequest;
import io.github.kintoneconnect.simulator.http.RawResponse;
import java.net.URLEncoder;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Uploads and downloads. */
final class FileApi {
  private static final Pattern BOUNDARY =
      Pattern.compile("(?i)multipart/form-data\\s*;.*boundary=\"?([^\";]+)");
  private static final Pattern PART_NAME = Pattern.compile("(?i);\\s*name=\"?file\"?(;|\r|$)");
  private static final Pattern FILE_NAME = Pattern.compile("(?i)filename=\"([^\"]+)\"");
  private static final Pattern CONTENT_TYPE = Pattern.compile("(?im)^Content-Type:\\s*(.+)$");

  private FileApi() {}

  static RawResponse upload(CallContext context) {
    DomainState domain = context.domain;
    return PlainJson.response(
        200,
        Map.of("fileKey", domain.files.upload(filePart(context.request), domain.clock.instant())));
  }

  static RawResponse download(CallContext context, AuthenticatedCaller caller) {
    String key = context.call.params.text("fileKey");
    FileStore.Attached attached = context.domain.files.get(key);
    AppState app = attached.app();
    CallContext.requirePath(app, context.call);
    caller.requireAny(app, Permission.VIEW);
    StoredRecord row = app.deleted ? null : app.store.shown(attached.recordId());
    if (row == null
        || app.form
            .fileFieldsHolding(row, key)
            .noneMatch(field -> app.permissions.mayView(app.form, field, row))) {
      throw ErrorCode.GAIA_BL01.refusal(key);
    }
    Attachment file = attached.file();
    return new RawResponse(200, file.contentType(), out -> out.write(file.content()))
        .header(
            "Content-Disposition",
            "attachment; filename*=UTF-8''"
                + URLEncoder.encode(file.name(), UTF_8).replace("+", "%20"));
  }

  private static Attachment filePart(RawRequest request) {
    Matcher boundary = BOUNDARY.matcher(request.header("Content-Type"));
    if (boundary.find()) {
      // ISO-8859-1 maps bytes to characters one to one, so contents survive being split as text.
      String body = "\r\n" + new String(request.body(), ISO_8859_1);
      for (String part : body.split(Pattern.quote("\r\n--" + boundary.group(1)))) {
        int end = part.indexOf("\r\n\r\n");
        String head = new String(part.substring(0, Math.max(end, 0)).getBytes(ISO_8859_1), UTF_8);
        Matcher name = FILE_NAME.matcher(head);
        if (PART_NAME.matcher(head).find() && name.find()) {
          Matcher type = CONTENT_TYPE.matcher(head);
          return new Attachment(
              name.group(1),
              type.find() ? type.group(1) : "application/octet-stream",
              part.substring(end + 4).getBytes(ISO_8859_1),
              "");
        }
      }
    }
    throw ErrorCode.CB_IL02.refusal(
        "an upload is multipart/form-data with a named file in the part 'file'");
  }
}
