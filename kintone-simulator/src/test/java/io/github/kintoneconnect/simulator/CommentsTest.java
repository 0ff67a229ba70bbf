package io.github.kintoneconnect.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.UndocumentedBehaviour.UnknownRefusal;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommentsTest extends SimulatorFixture {
  private final long id = app.insert(Map.of());

  @Test
  void aCommentComesBackWithMentionedNamesInFrontAndASpaceBehind() {
    app.apiToken().permit(Permission.VIEW);
    assertThat(
            post("{'text':'確認','mentions':[{'code':'sales-01','type':'USER'},{'code':'sales','type':'ORGANIZATION'}]}")
                .at("/id"))
        .isEqualTo("1");
    assertThat(list("").json())
        .isEqualTo(
            RawApiClient.json(
                "{'older':false,'newer':false,'comments':[{'id':'1','text':'営業担当01 営業部 確認 ',"
                    + "'createdAt':'2025-04-02T09:00:30Z','creator':{'code':'Administrator','name':'Administrator'},"
                    + "'mentions':[{'code':'sales-01','type':'USER'},{'code':'sales','type':'ORGANIZATION'}]}]}"));
    assertThat(app.comments(id).get(0).postedText()).isEqualTo("確認");
    assertThat(app.usage().countedRequests()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "'',12,10,true,false",
    "offset=10,2,2,false,true",
    "order=asc,1,10,false,true",
    "order=asc&offset=2,3,10,true,false",
    "offset=1&limit=3,11,3,true,true"
  })
  void commentsComeInPagesOfTen(String query, String first, int size, String older, String newer) {
    IntStream.range(0, 12).forEach(i -> app.addComment(id, "text"));
    RawApiClient.Answer page = list(query);
    assertThat(page.json().get("comments")).hasSize(size);
    assertThat(List.of(page.at("/comments/0/id"), page.at("/older"), page.at("/newer")))
        .containsExactly(first, older, newer);
  }

  @Test
  void onlyTheAuthorDeletesAndIdsAreNotUsedAgain() {
    app.as("sales-01").addComment(id, "mine");
    String body = "{'app':1,'record':1,'comment':1}";
    assertThat(api.call("DELETE", "record/comment.json", body).outcome()).isEqualTo("403 CB_NO02");
    assertThat(user("sales-01").call("DELETE", "record/comment.json", body).outcome())
        .isEqualTo("200");
    assertThat(api.call("DELETE", "record/comment.json", body).outcome())
        .isEqualTo("400 GAIA_RE02");
    assertThat(app.addComment(id, "next")).isEqualTo(2);
  }

  @Test
  void badCallsAreRefusedAndPostNothing() {
    String mention = "{'code':'sales-01','type':'USER'}";
    assertThat(post("{'text':''}").errorPaths()).containsExactly("comment.text");
    assertThat(post("{'text':'" + "あ".repeat(65_536) + "'}").errorPaths())
        .containsExactly("comment.text");
    assertThat(
            post("{'text':'a','mentions':" + Collections.nCopies(11, mention) + "}").errorPaths())
        .containsExactly("comment.mentions");
    assertThat(list("limit=11").errorPaths()).containsExactly("limit");
    String unknown = "{'text':'a','mentions':[{'code':'nobody','type':'USER'}]}";
    assertThat(post(unknown).outcome()).isEqualTo("400 GAIA_IL26");
    kintone.undocumented().refuse(UnknownRefusal.UNKNOWN_MENTION, 520, "GAIA_XX01");
    assertThat(post(unknown).outcome()).isEqualTo("520 GAIA_XX01");
    assertThat(
            api.call(
                    "POST",
                    "bulkRequest.json",
                    "{'requests':[{'method':'POST','api':'/k/v1/record/comment.json','payload':{'app':1,'record':1,'comment':{'text':'a'}}}]}")
                .errorPaths())
        .containsExactly("requests[0].api");
    assertThat(app.comments(id)).isEmpty();
  }

  @Test
  void commentsNeedTheFeatureAndAVisibleRecord() {
    app.form().comments(false);
    assertThat(api.get("app/settings.json?app=1").at("/enableComments")).isEqualTo("false");
    assertThat(List.of(list("").outcome(), post("{'text':'a'}").outcome()))
        .containsOnly("400 GAIA_RE12");
    app.form().comments(true);
    app.hide(id);
    assertThat(list("").outcome()).isEqualTo("403 CB_NO02");
    app.unhide(id);
    app.delete(id);
    assertThat(list("").outcome()).isEqualTo("404 GAIA_RE01");
  }

  @ParameterizedTest
  @CsvSource({"false,false", "true,false", "false,true"})
  void whetherACommentChangesItsRecordIsChosen(boolean time, boolean revision) {
    kintone.undocumented().commentsMoveUpdatedTime(time).commentsRaiseRevision(revision);
    kintone.clock().advance(Duration.ofHours(1));
    app.deleteComment(id, app.addComment(id, "text"));
    assertThat(app.record(id).updatedAt().isAfter(START)).isEqualTo(time);
    assertThat(app.record(id).revision()).isEqualTo(revision ? 3 : 1);
  }

  private RawApiClient.Answer post(String comment) {
    return api.call(
        "POST", "record/comment.json", "{'app':1,'record':1,'comment':" + comment + "}");
  }

  private RawApiClient.Answer list(String query) {
    return api.get("record/comments.json?app=1&record=1&" + query);
  }
}
