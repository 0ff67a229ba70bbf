package io.github.kintoneconnect.simulator;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Set;
import java.util.UUID;

/** The JSON of one event. Each webhook that is sent it gets a notification id of its own. */
record WebhookBody(AppState app, WebhookEvent event, PlainJson.Writer details) {
  static WebhookBody ofSave(
      DomainState domain, AppState app, WebhookEvent event, StoredRecord row) {
    return new WebhookBody(
        app,
        event,
        json -> {
          json.writeFieldName("record");
          new RecordResponses(domain, app, Set.of()).record(json, row, Set.of());
          json.writeObjectField(
              "recordTitle", app.form.values(row, app.form.system(FieldType.RECORD_NUMBER)).get(0));
          json.writeStringField("url", url(domain, app, row.id));
        });
  }

  static WebhookBody ofDeletion(
      DomainState domain, AppState app, long id, String login, Instant at) {
    return new WebhookBody(
        app,
        WebhookEvent.DELETE_RECORD,
        json -> {
          json.writeStringField("recordId", Long.toString(id));
          json.writeObjectField("deletedBy", domain.accounts.userJson(login));
          json.writeStringField("deletedAt", at.truncatedTo(ChronoUnit.SECONDS).toString());
        });
  }

  static WebhookBody ofComment(
      DomainState domain, AppState app, long id, SimulatedComment comment) {
    return new WebhookBody(
        app,
        WebhookEvent.ADD_RECORD_COMMENT,
        json -> {
          json.writeStringField("recordId", Long.toString(id));
          json.writeObjectField("comment", comment.json(domain.accounts));
          json.writeStringField("url", url(domain, app, id) + "&comment=" + comment.id());
        });
  }

  String json() {
    return PlainJson.write(
        json -> {
          json.writeStartObject();
          json.writeStringField("id", UUID.randomUUID().toString());
          json.writeStringField("type", event.name());
          json.writeObjectFieldStart("app");
          json.writeStringField("id", Long.toString(app.id));
          json.writeStringField("name", app.name);
          json.writeEndObject();
          details.write(json);
          json.writeEndObject();
        });
  }

  private static String url(DomainState domain, AppState app, long id) {
    String space = app.guestSpace == 0 ? "" : "guest/" + app.guestSpace + "/";
    return domain.baseUrl + "/k/" + space + app.id + "/show#record=" + id;
  }
}
