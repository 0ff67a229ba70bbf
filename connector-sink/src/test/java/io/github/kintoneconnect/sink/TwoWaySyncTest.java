package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Permission;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigValue;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TwoWaySyncTest {
  @AutoClose
  private final KintoneSimulator kintone =
      KintoneSimulator.startAt(Instant.parse("2026-04-01T00:00:00Z"));

  @AutoClose private final SyncedApp winner = new SyncedApp(kintone, true, true);
  @AutoClose private final SyncedApp loser = new SyncedApp(kintone, false, true);

  @BeforeEach
  void onePairedRecord() {
    winner.save("K", "first");
    winner.settleWith(loser);
    winner.app.resetUsage();
    loser.app.resetUsage();
  }

  private void assertSettlesAs(Map<String, String> notes) {
    winner.settleWith(loser);
    assertThat(winner.notes()).isEqualTo(notes);
    assertThat(loser.notes()).isEqualTo(notes);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void oneEditIsOneWriteOnTheOtherSideAndThenSilence(boolean onWinner) {
    SyncedApp edited = onWinner ? winner : loser;
    SyncedApp other = onWinner ? loser : winner;

    edited.save("K", "second");

    assertSettlesAs(Map.of("K", "second"));
    assertThat(other.app.usage().writeCalls()).isEqualTo(1);
    assertThat(edited.app.usage().writeCalls()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theEchoOfTheFirstOfTwoQuickEditsDoesNotUndoTheSecond(boolean onWinner) {
    SyncedApp edited = onWinner ? winner : loser;
    SyncedApp other = onWinner ? loser : winner;
    edited.save("K", "second");
    edited.syncTo(other);

    edited.save("K", "third");
    other.syncTo(edited);

    assertThat(edited.notes()).containsEntry("K", "third");
    assertSettlesAs(Map.of("K", "third"));
    assertThat(edited.app.usage().writeCalls()).isZero();
  }

  @Test
  void editsOnBothSidesEndAsTheWinnersAndAreCounted() {
    winner.save("K", "winner's");
    loser.save("K", "loser's");
    loser.poll();

    assertSettlesAs(Map.of("K", "winner's"));
    assertThat(
            List.of(
                winner.sink.metric("sync-conflicts-total"),
                loser.sink.metric("sync-conflicts-total")))
        .containsOnly(1L);
  }

  @Test
  void anEditOnTopOfTheWinnersIsNoConflictEvenInTheSameMinute() {
    winner.save("K", "winner's");
    winner.syncTo(loser);
    loser.save("K", "loser's reply");

    assertSettlesAs(Map.of("K", "loser's reply"));
    assertThat(winner.sink.metric("sync-conflicts-total")).isZero();
  }

  @Test
  void recordsThatBothAppsHadArePairedAndThenEditableOnEitherSide() {
    winner.save("L", "same");
    loser.save("L", "same");
    assertSettlesAs(Map.of("K", "first", "L", "same"));

    loser.save("L", "edited");

    assertSettlesAs(Map.of("K", "first", "L", "edited"));
    assertThat(loser.sink.metric("sync-conflicts-total")).isZero();
  }

  @Test
  void anEchoOrAnEditDoesNotBringADeletedRecordBack() {
    winner.save("K", "second");
    winner.syncTo(loser);
    loser.poll();
    loser.save("K", "too late");
    loser.poll();
    winner.delete("K");

    loser.sendTo(winner, 2);

    assertThat(winner.notes()).isEmpty();
    assertSettlesAs(Map.of());
  }

  @Test
  void theEchoOfADeletionSparesANewRecordWithTheSameKey() {
    winner.delete("K");
    winner.syncTo(loser);
    winner.save("K", "reborn");

    loser.syncTo(winner);

    assertSettlesAs(Map.of("K", "reborn"));
  }

  @Test
  void aRecordDeletedBetweenItsReadingAndWritingIsNotAddedAgain() {
    loser.save("K", "second");
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.before(call -> winner.delete("K")));

    loser.syncTo(winner);

    assertThat(winner.notes()).isEmpty();
    assertSettlesAs(Map.of());
  }

  @Test
  void aRecordAddedBetweenTheReadingAndWritingOfItsKeyMeetsTheConflictRule() {
    loser.save("L", "loser's");
    kintone
        .faults()
        .on(ApiCall::isWrite)
        .once()
        .inject(Fault.before(call -> winner.save("L", "winner's")));

    loser.syncTo(winner);

    assertSettlesAs(Map.of("K", "first", "L", "winner's"));
    assertThat(winner.sink.letters).isEmpty();
  }

  @Test
  void withDeletesOffARecordThatTheLoserAddsAgainTakesTheWinnersValuesAndCanBeEdited() {
    try (SyncedApp wins = new SyncedApp(kintone, true, false);
        SyncedApp loses = new SyncedApp(kintone, false, false)) {
      wins.save("K", "first");
      wins.settleWith(loses);
      loses.delete("K");
      loses.save("K", "added again");
      wins.settleWith(loses);
      assertThat(List.of(wins.notes(), loses.notes())).containsOnly(Map.of("K", "first"));

      loses.save("K", "edited");
      wins.settleWith(loses);
      assertThat(List.of(wins.notes(), loses.notes())).containsOnly(Map.of("K", "edited"));
    }
  }

  @Test
  void anEditOfTheOriginalRestoresItsDeletedCopyOnlyUntilTheDeletionArrives() {
    loser.delete("K");
    winner.save("K", "second");

    winner.syncTo(loser);

    assertThat(loser.notes()).containsOnlyKeys("K");
    assertSettlesAs(Map.of());
  }

  @Test
  void aRecordThatIsEditedBeforeEveryWriteIsWaitedForAndNeverDeadLettered() {
    winner.save("K", "winner's");
    kintone
        .faults()
        .on(ApiCall::isWrite)
        .times(10)
        .inject(Fault.before(call -> loser.save("K", "busy")));

    assertSettlesAs(Map.of("K", "winner's"));
    assertThat(loser.sink.letters).isEmpty();
  }

  @Test
  void aCopyOfASyncedRecordIsANewRecordAndNoEcho() {
    String copiedStamp = loser.app.find("key", "K").orElseThrow().text("sync");

    loser.app.insert(Map.of("key", "COPY", "note", "first", "sync", copiedStamp));

    assertSettlesAs(Map.of("K", "first", "COPY", "first"));
  }

  @Test
  void aChangedKeyDeletesNothingAndSaysWhatToDo() {
    winner.app.update(winner.app.ids().get(0), Map.of("key", "K2"));

    winner.settleWith(loser);

    assertThat(loser.notes()).containsOnlyKeys("K", "K2");
    assertThat(loser.sink.letters)
        .singleElement()
        .satisfies(
            letter -> assertThat(letter.reason()).contains("\"K\"", "delete the old one by hand"));
    loser.delete("K");
    assertSettlesAs(Map.of("K2", "first"));
  }

  @Test
  void aSinkThatCannotSeeTheStampsStops() {
    winner.save("K", "second");
    loser.app.form().viewable("sync", false);

    assertThatThrownBy(() -> winner.syncTo(loser))
        .hasMessageContainingAll("sync.field", "view and edit");
    assertThat(loser.writes()).isZero();
  }

  @Test
  void aSinkThatCannotReadStopsInsteadOfWritingBlind() {
    winner.save("K", "second");
    loser.app.apiToken().permit(Permission.ADD, Permission.EDIT, Permission.DELETE);

    assertThatThrownBy(() -> winner.syncTo(loser))
        .hasMessageContaining("sync.field needs permission to view");
  }

  @Test
  void anEventFromASourceOutsideTheSyncIsRefused() {
    loser.sink.send("{'key': 'K', 'note': 'stray'}").drain();

    assertThat(loser.sink.letters)
        .singleElement()
        .satisfies(
            letter -> assertThat(letter.reason()).contains("Set sync.field on the source too"));
    assertThat(loser.writes()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "sync.conflict.winner, unset, sync.conflict.winner", "sync.field, '', sync.field",
        "sync.field, absent, sync.field",
    "sync.field, key, sync.field", "write.mode, update, write.mode",
        "expected.revision.field, _revision, expected.revision.field"
  })
  void anUnsafeSettingIsRefused(String name, String value, String blamed) {
    Map<String, String> settings = new HashMap<>(loser.sink.settings);
    settings.put(name, value);

    assertThat(new KintoneSinkConnector().validate(settings).configValues())
        .filteredOn(setting -> !setting.errorMessages().isEmpty())
        .extracting(ConfigValue::name)
        .containsExactly(blamed);
  }
}
