package io.github.kintoneconnect.client;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.comment.CommentJson;
import io.github.kintoneconnect.client.comment.CommentPage;
import io.github.kintoneconnect.client.comment.Mention;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormJson;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.process.ProcessJson;
import io.github.kintoneconnect.client.process.ProcessSettings;
import io.github.kintoneconnect.client.process.StatusChange;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.client.record.RecordsJson;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.client.write.SavedRecord;
import io.github.kintoneconnect.client.write.WriteJson;
import io.github.kintoneconnect.client.write.WriteRequest;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.MultipartBody;
import okhttp3.Request;
import okhttp3.RequestBody;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns each call on an app into its HTTP request. */
final class HttpKintoneApp implements KintoneApp {
  private static final Logger LOG = LoggerFactory.getLogger(HttpKintoneApp.class);
  private static final MediaType JSON = MediaType.get("application/json");
  private static final MediaType ANY_CONTENT = MediaType.get("application/octet-stream");

  /** Kintone takes 8 KB; gateways often take less. */
  private static final int MAX_URL_LENGTH = 4_000;

  private static final int MAX_FIELDS_IN_URL = 100;
  private static final int MAX_FIELDS_IN_BODY = 1_000;

  private final HttpTransport transport;
  private final AppAccess access;
  private final Consumer<CallStatistics> listener;
  private final RecordWriteCalls writeCalls;

  HttpKintoneApp(HttpTransport transport, AppAccess access, Consumer<CallStatistics> listener) {
    this.transport = transport;
    this.access = access;
    this.listener = listener;
    this.writeCalls = new RecordWriteCalls(transport, access, listener);
  }

  @Override
  public long id() {
    return access.app();
  }

  @Override
  public String name() {
    return readSetting("read the name of", "app", "id", answer -> answer.path("name").asText());
  }

  @Override
  public Form form() {
    return readSetting("read the form of", "app/form/fields", "app", FormJson::form);
  }

  @Override
  public NumberPrecision numberPrecision() {
    return readSetting("read the settings of", "app/settings", "app", FormJson::numberPrecision);
  }

  @Override
  public RecordPage records(Query query) {
    if (LOG.isTraceEnabled()) {
      // A query can hold the values of records.
      LOG.trace("Query on app {}: {}", access.app(), UserText.oneLine(query.render()));
    }
    return send(
        new KintoneCall(action("read records of"), KintoneCall.Kind.READ, 1, recordsRequest(query)),
        (response, serverTime) -> {
          try (JsonParser json = JsonBodies.parser(response)) {
            RecordPage page =
                RecordsJson.page(
                    json, serverTime, Optional.ofNullable(response.header("X-Cybozu-Warning")));
            if (query.counted() && page.totalCount().isEmpty()) {
              throw new IOException("the answer holds no totalCount");
            }
            return page;
          }
        });
  }

  @Override
  public List<List<SavedRecord>> write(List<WriteRequest> writes) {
    return writeCalls.write(writes);
  }

  @Override
  public int maxWritesPerCall() {
    return writeCalls.maxWritesPerCall();
  }

  @Override
  public CommentPage comments(long record, int offset) {
    // Newest first is the default. Cybozu's docs and its OpenAPI file spell the order differently.
    Request request =
        get(
            "record/comments",
            Map.of("app", id(), "record", record, "offset", offset, "limit", CommentPage.SIZE));

    return send(
        new KintoneCall(
            action("read the comments of record " + record + " in"),
            KintoneCall.Kind.READ,
            1,
            request),
        (response, serverTime) -> CommentJson.page(JsonBodies.tree(response), serverTime));
  }

  @Override
  public long addComment(long record, String text, List<Mention> mentions) {
    Request request =
        withBody(
            "POST", "record/comment", json -> CommentJson.body(json, id(), record, text, mentions));
    return send(
        new KintoneCall(
            action("add a comment to record " + record + " in"),
            KintoneCall.Kind.WRITE,
            1,
            request),
        (response, serverTime) -> {
          long comment = JsonBodies.tree(response).path("id").asLong();
          if (comment < 1) {
            throw new IOException("the answer holds no id");
          }
          return comment;
        });
  }

  @Override
  public ProcessSettings processSettings(ProcessSettings.Language language) {
    Request request =
        get("app/status", Map.of("app", id(), "lang", language.name().toLowerCase(Locale.ROOT)));
    return send(
        new KintoneCall(
            action("read the process management of"), KintoneCall.Kind.READ, 1, request),
        (response, serverTime) -> ProcessJson.settings(JsonBodies.tree(response)));
  }

  @Override
  public List<SavedRecord> changeStatuses(List<StatusChange> changes) {
    if (changes.isEmpty() || changes.size() > StatusChange.MAX_PER_CALL) {
      throw new IllegalArgumentException("One call changes the status of 1 to 100 records.");
    }
    Request request =
        withBody("PUT", "records/status", json -> ProcessJson.body(json, id(), changes));
    return send(
        new KintoneCall(action("change statuses in"), KintoneCall.Kind.WRITE, 1, request),
        (response, serverTime) ->
            WriteJson.savedRecords(JsonBodies.tree(response), changes.size()));
  }

  @Override
  public Optional<byte[]> download(String fileKey, int maxBytes) {
    return send(
        new KintoneCall(
            action("download a file of"),
            KintoneCall.Kind.FILE,
            0,
            get("file", Map.of("fileKey", fileKey))),
        (response, serverTime) -> {
          InputStream body = response.body().byteStream();
          byte[] content = body.readNBytes(maxBytes);
          return body.read() < 0 ? Optional.of(content) : Optional.empty();
        });
  }

  @Override
  public String upload(String name, String contentType, byte[] content) {
    MediaType type =
        contentType.chars().allMatch(c -> c >= ' ' && c <= '~')
            ? MediaType.parse(contentType)
            : null;
    RequestBody body =
        new MultipartBody.Builder()
            .setType(MultipartBody.FORM)
            .addFormDataPart(
                "file", name, RequestBody.create(content, type == null ? ANY_CONTENT : type))
            .build();
    Request request = new Request.Builder().url(url("file")).post(body).build();
    return send(
        new KintoneCall(action("upload a file for"), KintoneCall.Kind.FILE, 0, request),
        (response, serverTime) -> JsonBodies.requiredText(JsonBodies.tree(response), "fileKey"));
  }

  private Request recordsRequest(Query query) {
    List<String> fields = fields(query);
    HttpUrl.Builder address =
        url("records")
            .newBuilder()
            .addQueryParameter("app", Long.toString(access.app()))
            .addQueryParameter("query", query.render());
    for (int i = 0; i < fields.size(); i++) {
      address.addQueryParameter("fields[" + i + "]", fields.get(i));
    }
    if (query.counted()) {
      address.addQueryParameter("totalCount", "true");
    }
    HttpUrl url = address.build();
    if (fields.size() <= MAX_FIELDS_IN_URL && url.toString().length() <= MAX_URL_LENGTH) {
      return new Request.Builder().url(url).build();
    }
    Map<String, Object> parameters = new LinkedHashMap<>();
    parameters.put("app", access.app());
    parameters.put("query", query.render());
    if (!fields.isEmpty()) {
      parameters.put("fields", fields);
    }
    parameters.put("totalCount", query.counted());
    return new Request.Builder()
        .url(url("records"))
        .header("X-HTTP-Method-Override", "GET")
        .post(RequestBody.create(JsonBodies.bytes(json -> json.writeObject(parameters)), JSON))
        .build();
  }

  /** None means all, which is also the only way to get more than a request can name. */
  private static List<String> fields(Query query) {
    List<String> fields =
        Stream.concat(Stream.of(Form.ID, Form.REVISION), query.fields().stream())
            .distinct()
            .toList();
    return query.fields().isEmpty() || fields.size() > MAX_FIELDS_IN_BODY ? List.of() : fields;
  }

  private interface SettingReader<T> {
    T read(JsonNode answer) throws IOException;
  }

  private <T> T readSetting(String verb, String api, String appParameter, SettingReader<T> reader) {
    return send(
        new KintoneCall(
            action(verb), KintoneCall.Kind.READ, 1, get(api, Map.of(appParameter, id()))),
        (response, serverTime) -> reader.read(JsonBodies.tree(response)));
  }

  private Request get(String api, Map<String, Object> parameters) {
    HttpUrl.Builder address = url(api).newBuilder();
    new TreeMap<>(parameters)
        .forEach((name, value) -> address.addQueryParameter(name, value.toString()));
    return new Request.Builder().url(address.build()).build();
  }

  private Request withBody(String method, String api, JsonBodies.Writer body) {
    return new Request.Builder()
        .url(url(api))
        .method(method, RequestBody.create(JsonBodies.bytes(body), JSON))
        .build();
  }

  private HttpUrl url(String api) {
    return transport.url(access.path(api));
  }

  private String action(String verb) {
    return verb + " app " + access.app();
  }

  private <T> T send(KintoneCall call, HttpTransport.AnswerReader<T> reader) {
    return transport.send(call, access.credentials(), listener, reader);
  }
}
