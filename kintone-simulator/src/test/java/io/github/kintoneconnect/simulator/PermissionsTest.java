package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PermissionsTest extends SimulatorFixture {
  private static final String FORM = "app/form/fields.json?app=1";
  private static final String SET_TITLE = "{'title':{'value':'new'}}";

  @BeforeEach
  void addTwoRecords() {
    app.seed(
        2,
        i ->
            Map.of(
                "key",
                "k" + (i + 1),
                "title",
                "t",
                "items",
                List.of(Map.of("name", "n", "price", 1))));
  }

  @Test
  void maintenanceRefusesRecordCallsUntilItEnds() {
    app.startMaintenance();

    assertThat(api.query(app, "").outcome()).isEqualTo("403 GAIA_NO02");
    assertThat(api.get("record.json?app=1&id=1").outcome()).isEqualTo("403 GAIA_NO02");
    assertThat(add("{}").outcome()).isEqualTo("403 GAIA_NO02");
    assertThat(updateBothInBulk().at("/results/0/code")).isEqualTo("GAIA_NO02");
    assertThat(api.get(FORM).status()).isEqualTo(200);
    app.startMaintenance(MaintenanceScope.RECORDS_AND_FORM);
    assertThat(api.get(FORM).outcome()).isEqualTo("403 GAIA_NO02");
    app.insert(Map.of());
    app.endMaintenance();
    assertThat(api.query(app, "").ids()).containsExactly(3L, 2L, 1L);
  }

  @Test
  void aHiddenFieldIsAbsentFromRecordsAndMovesNoRevision() {
    long revision = app.form().revision();
    app.permissions().hideField("title").hideField("price");

    assertThat(api.query(app, "").body())
        .contains("\"name\"")
        .doesNotContain("\"title\"", "\"price\"");
    assertThat(api.query(app, "title = \"t\"").outcome()).isEqualTo("400 GAIA_IQ11");
    assertThat(upsert(keyed("k1", SET_TITLE)).outcome()).isEqualTo("403 GAIA_FU01");
    assertThat(api.get(FORM).body()).contains("\"title\"", "\"price\"");
    assertThat(app.form().revision()).isEqualTo(revision);
    assertThat(app.find("title", "t")).isPresent();
    app.permissions().showField("title");
    assertThat(api.query(app, "").at("/records/0/title/value")).isEqualTo("t");
  }

  @Test
  void aHiddenFieldCanBeLeftOutOfTheFormToo() {
    app.permissions().hideFieldAlsoInForm("title").hideFieldAlsoInForm("price");

    for (String path : List.of(FORM, "app/form/layout.json?app=1", "record.json?app=1&id=1")) {
      assertThat(api.get(path).body())
          .contains("\"items\"")
          .doesNotContain("\"title\"", "\"price\"");
    }
    app.permissions().showField("price");
    assertThat(api.get(FORM).body()).contains("\"price\"");
  }

  @Test
  void aConditionHidesAFieldInSingleRecordsAndOutlivesARename() {
    app.permissions()
        .hideField("title", record -> record.id() == 1)
        .hideField("price", record -> record.text("key").equals("k2"));
    app.form().rename("title", "heading");

    var records = api.query(app, "order by $id asc").json().get("records");

    assertThat(records).extracting(record -> record.has("heading")).containsExactly(false, true);
    assertThat(records)
        .extracting(record -> record.at("/items/value/0/value").has("price"))
        .containsExactly(true, false);
  }

  @Test
  void aRecordThatMayNotBeEditedRollsItsBulkRequestBack() {
    app.permissions().denyEdit(record -> record.id() == 2);

    var answer = updateBothInBulk();

    assertThat(answer.status()).isEqualTo(403);
    assertThat(answer.at("/results/1/code")).isEqualTo("CB_NO02");
    assertThat(app.record(1).text("title")).isEqualTo("t");
    assertThat(upsert(keyed("k1", SET_TITLE), keyed("k3", SET_TITLE)).status()).isEqualTo(200);
    app.permissions().allowEdit();
    assertThat(updateBothInBulk().status()).isEqualTo(200);
  }

  @Test
  void aRecordThatMayNotBeDeletedCanStillBeEdited() {
    String both = "{'app':1,'ids':[1,2]}";
    app.permissions().denyDelete(record -> record.id() == 2);

    assertThat(api.call("DELETE", "records.json", both).outcome()).isEqualTo("403 CB_NO02");
    assertThat(updateBothInBulk().status()).isEqualTo(200);
    app.permissions().allowDelete();
    assertThat(api.call("DELETE", "records.json", both).status()).isEqualTo(200);
  }

  @Test
  void aFieldThatMayNotBeEditedIsNamedAndItsRecordIsNot() {
    app.permissions().denyFieldEdit("title", record -> record.id() == 2).denyFieldEdit("price");

    var answer = updateBothInBulk();

    assertThat(answer.at("/results/1/code")).isEqualTo("GAIA_FU01");
    assertThat(answer.at("/results/1/message")).contains("title").doesNotContain("k2");
    assertThat(upsert(keyed("k2", "{'qty':{'value':1}}"), keyed("k3", SET_TITLE)).status())
        .isEqualTo(200);
    assertThat(add("{'items':{'value':[{'value':{'price':{'value':1}}}]}}").outcome())
        .isEqualTo("403 GAIA_FU01");
    app.permissions().allowFieldEdit("title");
    assertThat(updateBothInBulk().status()).isEqualTo(200);
  }

  @Test
  void aPermissionLostForTheWholeAppHasOneCodeForUsersAndOneForTokens() {
    kintone.accounts().password("sales-01", "right");
    app.permit("sales-01", Permission.VIEW);
    app.apiToken().permit(Permission.VIEW);

    assertThat(withPassword("right").call("POST", "record.json", "{'app':1}").outcome())
        .isEqualTo("403 CB_NO02");
    assertThat(updateBothInBulk().at("/results/0/code")).isEqualTo("GAIA_NO01");
  }

  @Test
  void tenFailedLoginsInARowLockAnAccount() {
    Accounts accounts = kintone.accounts().password("sales-01", "right");

    failToLogIn(9);
    assertThat(withPassword("right").query(app, "").status()).isEqualTo(200);
    failToLogIn(9);
    assertThat(accounts.isLocked("sales-01")).isFalse();
    failToLogIn(1);

    assertThat(accounts.failedLogins("sales-01")).isEqualTo(19);
    assertThat(withPassword("right").query(app, "").outcome()).isEqualTo("401 CB_WA01");
    accounts.unlock("sales-01").lockAfterFailedLogins(1);
    assertThat(withPassword("right").query(app, "").status()).isEqualTo(200);
    failToLogIn(1);
    assertThat(accounts.isLocked("sales-01")).isTrue();
  }

  @Test
  void anOAuthClientCanBeRefusedBulkRequestsAlone() {
    OAuthClient client =
        kintone
            .accounts()
            .addOAuthClient("id", "secret", "sales-01")
            .refuseBulkRequests(403, "CB_OA01");
    String token =
        RawApiClient.to(kintone)
            .with("Authorization", "Basic " + base64("id:secret"))
            .send(
                "POST",
                "/oauth2/token",
                "grant_type=refresh_token&refresh_token=" + client.refreshToken())
            .at("/access_token");
    RawApiClient bearer = RawApiClient.to(kintone).with("Authorization", "Bearer " + token);

    assertThat(updateBothInBulk(bearer).outcome()).isEqualTo("403 CB_OA01");
    assertThat(bearer.call("POST", "record.json", "{'app':1}").status()).isEqualTo(200);
    client.allowBulkRequests();
    assertThat(updateBothInBulk(bearer).status()).isEqualTo(200);
  }

  @Test
  void aConcurrentEditFaultSavesNothing() {
    kintone.faults().on(ApiCall::isWrite).times(2).inject(Fault.concurrentEdit());

    assertThat(upsert(keyed("k1", SET_TITLE)).outcome()).isEqualTo("409 GAIA_UN03");
    assertThat(updateBothInBulk().at("/results/0/code")).isEqualTo("GAIA_UN03");
    assertThat(app.record(1).revision()).isEqualTo(1);
  }

  private RawApiClient.Answer updateBothInBulk() {
    return updateBothInBulk(api);
  }

  private static RawApiClient.Answer updateBothInBulk(RawApiClient client) {
    String update =
        "{'method':'PUT','api':'/k/v1/record.json','payload':{'app':1,'id':%d,'record':%s}}";
    return client.call(
        "POST",
        "bulkRequest.json",
        "{'requests':["
            + update.formatted(1, SET_TITLE)
            + ","
            + update.formatted(2, SET_TITLE)
            + "]}");
  }

  private void failToLogIn(int times) {
    for (int i = 0; i < times; i++) {
      assertThat(withPassword("wrong").query(app, "").outcome()).isEqualTo("401 CB_WA01");
    }
  }

  private RawApiClient withPassword(String password) {
    return RawApiClient.to(kintone).with("X-Cybozu-Authorization", base64("sales-01:" + password));
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }
}
