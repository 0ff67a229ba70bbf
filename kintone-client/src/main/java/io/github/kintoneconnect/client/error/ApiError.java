package io.github.kintoneconnect.client.error;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.text.UserText;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;

/**
 * An error as Kintone reports it.
 *
 * @param id what Cybozu support asks for
 * @param message in the caller's language, so nothing is decided by it
 * @param requestIndex the failing request of a bulkRequest, if the answer says which
 */
public record ApiError(
    String code,
    String id,
    String message,
    List<InputError> inputErrors,
    OptionalInt requestIndex) {

  /** Finds the error in a plain error object or in the filled slot of a bulkRequest's results. */
  public static Optional<ApiError> in(JsonNode body) {
    JsonNode results = body.path("results");
    for (int i = 0; i < results.size(); i++) {
      if (results.path(i).hasNonNull("code")) {
        return Optional.of(read(results.path(i), OptionalInt.of(i)));
      }
    }
    if (body.path("error").isTextual() && !body.has("code")) {
      // OAuth's endpoints have a shape of their own.
      return Optional.of(
          new ApiError(
              body.path("error").asText(),
              "",
              body.path("error_description").asText(),
              List.of(),
              OptionalInt.empty()));
    }
    return body.path("code").isTextual()
        ? Optional.of(read(body, OptionalInt.empty()))
        : Optional.empty();
  }

  private static ApiError read(JsonNode error, OptionalInt requestIndex) {
    List<InputError> inputErrors =
        error
            .path("errors")
            .propertyStream()
            .map(
                entry ->
                    new InputError(
                        entry.getKey(),
                        entry
                            .getValue()
                            .path("messages")
                            .valueStream()
                            .map(JsonNode::asText)
                            .toList()))
            .toList();
    return new ApiError(
        error.path("code").asText(),
        error.path("id").asText(),
        error.path("message").asText(),
        inputErrors,
        requestIndex);
  }

  /** The code, message, input errors and id on one line. */
  public String describe() {
    String details =
        inputErrors.stream()
            .map(error -> " [" + error.path() + ": " + String.join(" ", error.messages()) + "]")
            .collect(Collectors.joining());
    return UserText.oneLine(code + " " + message + details)
        + (id.isEmpty() ? "" : " (error id " + UserText.oneLine(id) + ")");
  }
}
