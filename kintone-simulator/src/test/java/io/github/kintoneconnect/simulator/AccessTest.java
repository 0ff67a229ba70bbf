package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AccessTest extends SimulatorFixture {
  private final RawApiClient anonymous = RawApiClient.to(kintone);

  @Test
  void aTokenServesOneAppWithItsPermissions() {
    assertThat(anonymous.query(app, "").outcome()).isEqualTo("401 CB_AU01");
    assertThat(api.query(kintone.createApp("Other"), "").outcome()).isEqualTo("403 GAIA_NO01");
    assertThat(
            api.token(String.join(",", Collections.nCopies(10, app.token())))
                .query(app, "")
                .status())
        .isEqualTo(400);
    app.apiToken().permit(Permission.VIEW, Permission.EDIT);
    assertThat(upsert(keyed("k", "{}")).outcome()).isEqualTo("403 GAIA_NO01");
    assertThat(api.query(app, "").status()).isEqualTo(200);
    app.deleteApp();
    assertThat(api.query(app, "").outcome()).isEqualTo("404 GAIA_AP01");
    app.restoreApp();
    assertThat(api.query(app, "").status()).isEqualTo(200);
    app.apiToken().revoke();
    assertThat(api.query(app, "").outcome()).isEqualTo("400 GAIA_IA02");
  }

  @Test
  void aPasswordWinsOverATokenBehindBasicAuth() {
    kintone.accounts().password("sales-01", "秘密:1").requireBasicAuth("gate", "keeper");
    RawApiClient gated = api.with("Authorization", "Basic " + base64("gate:keeper"));
    RawApiClient user = gated.with("X-Cybozu-Authorization", base64("sales-01:秘密:1"));

    assertThat(api.query(app, "").outcome()).isEqualTo("401");
    assertThat(gated.with("X-Cybozu-Authorization", base64("sales-01:x")).query(app, "").outcome())
        .isEqualTo("401 CB_WA01");
    user.call("POST", "record.json", "{'app':1}");
    assertThat(app.record(1).modifier()).isEqualTo("sales-01");
    app.permit("sales-01", Permission.ADD);
    assertThat(user.query(app, "").outcome()).isEqualTo("403 CB_NO02");
    kintone.accounts().requireTwoFactor("sales-01");
    assertThat(user.query(app, "").outcome()).isEqualTo("401 CB_TW02");
  }

  @Test
  void accessTokensExpireAndRefreshTokensCanRotate() {
    OAuthClient client =
        kintone.accounts().addOAuthClient("id", "secret", "sales-01").rotateRefreshTokens();
    String grant = "grant_type=refresh_token&refresh_token=" + client.refreshToken();
    RawApiClient application = anonymous.with("Authorization", "Basic " + base64("id:secret"));

    assertThat(anonymous.send("POST", "/oauth2/token", grant).at("/error"))
        .isEqualTo("invalid_client");
    var tokens = application.send("POST", "/oauth2/token", grant);
    assertThat(tokens.at("/refresh_token")).isEqualTo(client.refreshToken());
    assertThat(application.send("POST", "/oauth2/token", grant).at("/error"))
        .isEqualTo("invalid_grant");
    RawApiClient bearer = anonymous.with("Authorization", "Bearer " + tokens.at("/access_token"));
    assertThat(bearer.query(app, "").status()).isEqualTo(200);
    kintone.clock().advance(Duration.ofSeconds(Long.parseLong(tokens.at("/expires_in"))));
    assertThat(bearer.query(app, "").outcome()).isEqualTo("401 CB_OA01");
  }

  @Test
  void aGuestAppNeedsItsPathInsideABulkRequestToo() {
    SimulatedApp guest = kintone.createApp(AppSpec.named("Guest").guestSpace(7));
    RawApiClient client = api.token(guest.token()).with("Content-Type", "application/json");
    String bulk =
        "{'requests':[{'method':'POST','api':'%s/v1/record.json','payload':{'app':2}}]}"
            .replace('\'', '"');

    assertThat(api.token(guest.token()).query(guest, "").outcome()).isEqualTo("400 GAIA_IL23");
    assertThat(
            client
                .send("POST", "/k/guest/7/v1/bulkRequest.json", bulk.formatted("/k"))
                .at("/results/0/code"))
        .isEqualTo("GAIA_IL23");
    assertThat(
            client
                .send("POST", "/k/guest/7/v1/bulkRequest.json", bulk.formatted("/k/guest/7"))
                .status())
        .isEqualTo(200);
  }

  @Test
  void aGuestAppsCursorNeedsItsPath() {
    SimulatedApp guest = kintone.createApp(AppSpec.named("Guest").guestSpace(7));
    RawApiClient client = api.token(guest.token());
    String cursor =
        client
            .with("Content-Type", "application/json")
            .send("POST", "/k/guest/7/v1/records/cursor.json", "{\"app\":2}")
            .at("/id");

    assertThat(client.get("records/cursor.json?id=" + cursor).outcome()).isEqualTo("400 GAIA_IL23");
    assertThat(client.send("GET", "/k/guest/7/v1/records/cursor.json?id=" + cursor, "").status())
        .isEqualTo(200);
  }

  @Test
  void aFileGoesWithThePermissionToViewItsField() {
    app.insert(Map.of("files", List.of(Attachment.text("a.txt", "a"))));
    String download = "file.json?fileKey=" + app.record(1).files("files").get(0).fileKey();

    assertThat(api.get(download).body()).isEqualTo("a");
    app.form().viewable("files", false);
    assertThat(api.get(download).outcome()).isEqualTo("404 GAIA_BL01");
  }

  @Test
  void addedPeopleCanBeChosenAndQueried() {
    kintone
        .accounts()
        .addUser("buyer-01", "購買担当01")
        .addGroup("buyers", "購買")
        .addOrganization("west", "西日本")
        .primaryOrganization("Administrator", "west");
    app.form().add(Field.groups("group")).add(Field.organizations("office"));
    app.insert(
        Map.of(
            "owner", List.of("buyer-01"), "group", List.of("buyers"), "office", List.of("west")));
    app.insert(Map.of("office", List.of("sales")));

    var answer = api.query(app, "office in (PRIMARY_ORGANIZATION())");

    assertThat(answer.ids()).containsExactly(1L);
    assertThat(answer.json().findValuesAsText("name")).contains("購買担当01", "購買", "西日本");
  }

  @Test
  void lostPermissionsHideRecordsAndFields() {
    app.seed(2, i -> Map.of("title", "t"));
    app.hide(1);
    app.form().viewable("title", false).editable("qty", false);

    var answer = api.query(app, "");
    assertThat(answer.ids()).containsExactly(2L);
    assertThat(answer.json().at("/records/0").has("title")).isFalse();
    assertThat(add("{'qty':{'value':1}}").outcome()).isEqualTo("403 GAIA_FU01");
    app.unhide(1);
    assertThat(api.query(app, "").ids()).containsExactly(2L, 1L);
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }
}
