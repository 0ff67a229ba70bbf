package io.github.kintoneconnect.simulator;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A request as the simulator understood it, for fault predicates and the request log. It shows no
 * credentials.
 */
public final class ApiCall {
  private static final Pattern PATH =
      Pattern.compile("/k(?:/guest/([1-9]\\d{0,17}))?/v1/(.+\\.json)");
  private static final Set<String> PROCESS_APIS =
      Set.of("record/status.json", "records/status.json", "record/assignees.json");
  private static final Set<String> SECRET_HEADERS =
      Set.of("authorization", "x-cybozu-authorization", "x-cybozu-api-token");

  final long guestSpace;
  final CallParameters params;
  private final String method;
  private final String api;
  private final Map<String, String> headers;
  private final List<ApiCall> subRequests = new ArrayList<>();
  private volatile int status;

  ApiCall(String method, String path, Map<?, ?> params, Map<String, String> headers) {
    Matcher matcher = PATH.matcher(path);
    boolean matches = matcher.matches();
    this.method = method;
    this.api = matches ? matcher.group(2) : path.startsWith("/") ? path : "/" + path;
    this.guestSpace = matches && matcher.group(1) != null ? Long.parseLong(matcher.group(1)) : 0;
    this.params = new CallParameters(params);
    this.headers = headers;
    if (isBulk()) {
      for (Object item : PlainJson.array(params.get("requests"))) {
        var request = new CallParameters(PlainJson.object(item));
        subRequests.add(
            new ApiCall(
                request.text("method"), request.text("api"), request.object("payload"), headers));
      }
    }
  }

  /** The method, after any {@code X-HTTP-Method-Override}. */
  public String method() {
    return method;
  }

  /**
   * The API's name, such as {@code records.json} or {@code app/form/fields.json}. Any other path,
   * such as {@code /oauth2/token}, is given whole.
   */
  public String api() {
    return api;
  }

  public boolean isBulk() {
    return api.equals("bulkRequest.json");
  }

  /** Whether this reads records with {@code record.json} or {@code records.json}. */
  public boolean isRead() {
    return method.equals("GET") && isRecordApi();
  }

  /** Whether this takes process actions or changes assignees, outside a bulkRequest. */
  public boolean isProcessWrite() {
    return method.equals("PUT") && PROCESS_APIS.contains(api);
  }

  /** Whether this lists comments. */
  public boolean isCommentRead() {
    return method.equals("GET") && api.equals("record/comments.json");
  }

  /** Whether this adds or deletes a comment, which {@link #isWrite} does not count. */
  public boolean isCommentWrite() {
    return !method.equals("GET") && api.equals("record/comment.json");
  }

  /**
   * Whether this adds, updates or deletes records or moves their process, by itself or as a
   * bulkRequest.
   */
  public boolean isWrite() {
    return isBulk() || isProcessWrite() || (isRecordApi() && !method.equals("GET"));
  }

  /** Whether this call, or one within it, names the app. */
  public boolean touches(SimulatedApp app) {
    return appIds().contains(app.id());
  }

  /** The parameters from the URL or JSON body, as maps, lists and scalars. */
  public Map<?, ?> parameters() {
    return api.startsWith("/") ? Map.of() : Collections.unmodifiableMap(params.values());
  }

  /** The {@code query} parameter, or an empty string. */
  public String query() {
    return Objects.toString(params.values().get("query"), "");
  }

  /** A header's value, or an empty string. Credentials read as {@code [hidden]}. */
  public String header(String name) {
    String value = headers.getOrDefault(name, "");
    return !value.isEmpty() && SECRET_HEADERS.contains(name.toLowerCase(Locale.ROOT))
        ? "[hidden]"
        : value;
  }

  /** The requests of a bulkRequest. */
  public List<ApiCall> subRequests() {
    return List.copyOf(subRequests);
  }

  /** How many records a write names, over all of its requests. */
  public int recordCount() {
    if (isBulk()) {
      return subRequests.stream().mapToInt(ApiCall::recordCount).sum();
    }
    if (!isWrite()) {
      return 0;
    }
    return params.values().get(method.equals("DELETE") ? "ids" : "records") instanceof List<?> items
        ? items.size()
        : 1;
  }

  /** The status of the response, or 0 while there is none. */
  public int status() {
    return status;
  }

  void answered(int responseStatus) {
    status = responseStatus;
  }

  /** The app of each request that Kintone would count. */
  List<Long> appIds() {
    if (isBulk()) {
      return subRequests.stream().flatMap(request -> request.appIds().stream()).toList();
    }
    String id = Objects.toString(params.values().get(api.equals("app.json") ? "id" : "app"), "");
    return CallParameters.isId(id) && !api.equals("file.json")
        ? List.of(Long.parseLong(id))
        : List.of();
  }

  private boolean isRecordApi() {
    return api.equals("records.json") || api.equals("record.json");
  }

  @Override
  public String toString() {
    return (method + " " + api + " " + appIds() + " " + query()).strip();
  }
}
