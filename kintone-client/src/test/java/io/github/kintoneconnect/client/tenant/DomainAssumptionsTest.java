package io.github.kintoneconnect.client.tenant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.client.comment.CommentPage;
import io.github.kintoneconnect.client.comment.Mention;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.listing.ListedApp;
import io.github.kintoneconnect.client.process.ProcessSettings;
import io.github.kintoneconnect.client.process.StatusChange;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.write.SavedRecord;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.AssigneeType;
import io.github.kintoneconnect.simulator.ProcessAction;
import io.github.kintoneconnect.simulator.ProcessEntity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * Assumptions on comments, process management, the list of apps and webhooks. They need a set-up
 * too, and are chosen as those of {@link ManualSetUpAssumptionsTest} are.
 */
class DomainAssumptionsTest {
  private ScratchApp scratch;

  @AfterEach
  void close() throws IOException {
    if (scratch != null) {
      scratch.close();
    }
  }

  @Test
  void commentsComeBackAsTheyWerePostedTenAtATimeAndNewestFirst() throws IOException {
    open("comments");
    String key = scratch.newKey();
    long id = scratch.upsert(key, Map.of()).id();
    KintoneRecord before = scratch.find(key).get(0);
    // Updated times are in whole minutes.
    scratch.simulateDomain(kintone -> kintone.clock().advance(Duration.ofMinutes(1)));
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofSeconds(5))
        .pollDelay(Duration.ZERO)
        .until(() -> !serverTime().isBefore(Instant.parse(updatedAt(before)).plusSeconds(60)));
    String text = "@Administrator <b>確認</b>\n𠮷\n[kafka:0123456789ab]";
    String invisible = "\u200B\u200C\u200D\u2060";
    for (int i = 0; i < 10; i++) {
      scratch.app.addComment(id, text, List.of());
    }
    long last = scratch.app.addComment(id, "OK" + invisible, List.of());

    CommentPage page = scratch.app.comments(id, 0);
    assertThat(page.comments()).hasSize(10);
    assertThat(page.hasOlder()).isTrue();
    assertThat(page.comments().get(0).id()).isEqualTo(last);
    assertThat(page.comments().get(1).text().stripTrailing()).isEqualTo(text);
    assertThat(page.comments().get(1).mentions()).isEmpty();
    assertThat(scratch.app.comments(id, 10).hasOlder()).isFalse();
    KintoneRecord after = scratch.find(key).get(0);
    scratch.note(
        "A comment keeps zero-width characters", page.comments().get(0).text().contains(invisible));
    scratch.note("A comment raises the revision", after.revision() > before.revision());
    scratch.note("A comment moves the updated time", !updatedAt(after).equals(updatedAt(before)));
    noteRefusal(
        "An unknown mention",
        () -> scratch.app.addComment(id, "OK", List.of(new Mention(scratch.newKey(), "USER"))));
    scratch.send(
        "DELETE",
        "record/comment",
        "{'app':%d,'record':%d,'comment':%d}".formatted(scratch.app.id(), id, last));
    scratch.note(
        "A deleted comment's id is used again",
        scratch.app.addComment(id, "OK", List.of()) == last);
  }

  @Test
  void actionsAreTakenAllOrNoneByAssigneesAtTheExpectedRevision() {
    open("process");
    String user = scratch.user().name();
    scratch.simulate(
        app -> {
          app.form().statuses("New", "Review", "Done");
          app.process()
              .action(ProcessAction.of("Submit", "New", "Review").when("amount >= 1"))
              .action("Approve", "Review", "Done")
              .action(ProcessAction.of("Twice", "New", "Done").when("amount = 7"))
              .action(ProcessAction.of("Twice", "New", "Done").when("amount = 8"))
              .assignees("Review", AssigneeType.ONE, ProcessEntity.user(user));
        });
    String meets = scratch.newKey();
    String fails = scratch.newKey();
    long id = scratch.upsert(meets, Map.of("amount", new FieldValue.Text("7"))).id();
    long failing = scratch.upsert(fails, Map.of("amount", new FieldValue.Text("0"))).id();
    ProcessSettings process = scratch.app.processSettings(ProcessSettings.Language.DEFAULT);
    QueryCondition condition =
        new QueryCondition.FromAppSettings(
            process.actions().stream()
                .filter(action -> action.name().equals("Submit"))
                .findFirst()
                .orElseThrow()
                .condition());
    StatusChange submit = new StatusChange(id, "Submit", user, 1L);

    assertThat(scratch.asUser().processSettings(ProcessSettings.Language.USER).actions())
        .extracting(ProcessSettings.Action::condition)
        .as("The actions have the same order in each language")
        .isEqualTo(process.actions().stream().map(ProcessSettings.Action::condition).toList());
    assertThat(scratch.find(meets, condition)).hasSize(1);
    assertThat(scratch.find(fails, condition)).isEmpty();
    noteRefusal(
        "An unmet condition", () -> act(submit, new StatusChange(failing, "Submit", user, null)));
    assertThat(scratch.find(meets).get(0).revision())
        .as("The revision after a rollback")
        .isEqualTo(1);
    noteRefusal(
        "An assignee who is no candidate",
        () -> act(new StatusChange(id, "Submit", "Administrator", null)));
    assertThat(ScratchApp.outcomeOf(() -> act(new StatusChange(id, "Submit", null, null))))
        .isEqualTo("GAIA_SA01");
    assertThat(act(submit).get(0).revision()).isEqualTo(3);
    assertThat(ScratchApp.outcomeOf(() -> act(new StatusChange(id, "Approve", null, null))))
        .isEqualTo("GAIA_NT01");
    assertThat(
            ScratchApp.outcomeOf(
                () ->
                    scratch
                        .asUser()
                        .changeStatuses(List.of(new StatusChange(id, "Approve", null, 1L)))))
        .isEqualTo("GAIA_CO02");
    scratch.upsert(fails, Map.of("amount", new FieldValue.Text("8")));
    scratch.note(
        "An action whose name is used twice, with one condition met",
        ScratchApp.outcomeOf(() -> act(new StatusChange(failing, "Twice", null, null))));
  }

  @Test
  void aGuestSpacesAppIsListedWithItsSpace() {
    open("apps");
    scratch.simulateDomain(
        kintone -> kintone.createApp(AppSpec.named("Guest").id(9).guestSpace(5)));
    long guest =
        ScratchApp.isOnTenant()
            ? Long.parseLong(ScratchApp.variable("KINTONE_SCRATCH_GUEST_APP"))
            : 9;
    List<ListedApp> apps = scratch.listApps();
    List<Long> ids = apps.stream().map(ListedApp::id).toList();

    assertThat(ids).contains(scratch.app.id(), guest);
    assertThat(ScratchApp.outcomeOf(scratch.otherAppAsUser(guest, null)::name))
        .isEqualTo("GAIA_IL23");
    ListedApp listed = apps.get(ids.indexOf(guest));
    assertThat(scratch.otherAppAsUser(guest, listed.space()).name()).isEqualTo(listed.name());
    scratch.note("Apps listed", ids.size());
    scratch.note(
        "They are in the order of their ids",
        ids.equals(ids.stream().sorted().distinct().toList()));
    scratch.note("A second listing has the same order", scratch.listApps().equals(apps));
  }

  @Test
  void aSingleRecordsUpdateAndACommentFireWebhooks() throws IOException {
    open("webhooks");
    List<String> simulated = new CopyOnWriteArrayList<>();
    scratch.simulate(app -> app.addWebhook(simulated::add));
    long app = scratch.app.id();
    long[] ids =
        LongStream.range(0, 4).map(i -> scratch.upsert(scratch.newKey(), Map.of()).id()).toArray();
    String update = "{'app':%d,'id':%d,'record':{'amount':{'value':'1'}}}";

    scratch.send(
        "POST",
        "bulkRequest",
        "{'requests':[{'method':'PUT','api':'/k/v1/record.json','payload':"
            + update.formatted(app, ids[0])
            + "}]}");
    scratch.send(
        "PUT",
        "records",
        "{'app':%d,'records':[{'id':%d,'record':{'amount':{'value':'1'}}}]}"
            .formatted(app, ids[1]));
    scratch.send("DELETE", "records", "{'app':%d,'ids':[%d]}".formatted(app, ids[2]));
    scratch.send("PUT", "record", update.formatted(app, ids[3]));
    scratch.app.addComment(ids[3], "OK", List.of());

    // Webhooks come in any order, so the doubtful ones get some time after the certain ones.
    await()
        .atMost(Duration.ofMinutes(2))
        .during(Duration.ofSeconds(ScratchApp.isOnTenant() ? 30 : 0))
        .until(
            () ->
                fired(simulated, "UPDATE_RECORD", ids[3])
                    && fired(simulated, "ADD_RECORD_COMMENT", ids[3]));
    scratch.note(
        "A single-record call in a bulkRequest fires a webhook",
        fired(simulated, "UPDATE_RECORD", ids[0]));
    scratch.note(
        "An update of a list of one record fires a webhook",
        fired(simulated, "UPDATE_RECORD", ids[1]));
    scratch.note(
        "A deletion of one record fires a webhook", fired(simulated, "DELETE_RECORD", ids[2]));
  }

  /** A line may hold the body as JSON text within another message. */
  private static boolean fired(List<String> simulated, String type, long record)
      throws IOException {
    List<String> lines =
        ScratchApp.isOnTenant()
            ? Files.readAllLines(Path.of(ScratchApp.variable("KINTONE_SCRATCH_WEBHOOK_FILE")))
            : simulated;
    Pattern ofRecord = Pattern.compile("(#record=|\"recordId\":\")" + record + "\\b");
    return lines.stream()
        .map(line -> line.replaceAll("[\\\\\\s]", ""))
        .anyMatch(line -> line.contains("\"" + type + "\"") && ofRecord.matcher(line).find());
  }

  private void open(String check) {
    ScratchApp.assumeChosen(check);
    scratch = new ScratchApp(check);
    scratch.requireEmptyWithItsFields();
  }

  private List<SavedRecord> act(StatusChange... changes) {
    return scratch.app.changeStatuses(List.of(changes));
  }

  private void noteRefusal(String what, Runnable call) {
    String outcome = ScratchApp.outcomeOf(call);
    assertThat(outcome).as(what).isNotEqualTo("accepted");
    scratch.note(what, outcome);
  }

  private Instant serverTime() {
    return scratch.app.records(Query.where(null).idsOnly().limitedTo(1)).serverTime().orElseThrow();
  }

  private String updatedAt(KintoneRecord record) {
    return ((FieldValue.Scalar) record.values().get(scratch.codeOf(FormFieldType.UPDATED_TIME)))
        .text();
  }
}
