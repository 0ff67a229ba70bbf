package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TwoWaySyncFilesTest {
  private static final Attachment SMALL = Attachment.text("見積書.txt", "内容");
  private static final Attachment EMPTY = Attachment.text("empty.txt", "");
  private static final Attachment LARGE = Attachment.text("図面.txt", "x".repeat(101));

  @AutoClose
  private final KintoneSimulator kintone =
      KintoneSimulator.startAt(Instant.parse("2026-04-01T00:00:00Z"));

  @AutoClose private final SyncedApp winner = new SyncedApp(kintone, true, true);
  @AutoClose private final SyncedApp loser = new SyncedApp(kintone, false, true);

  @BeforeEach
  void bothAppsSyncFilesOfUpTo100Bytes() {
    for (SyncedApp side : List.of(winner, loser)) {
      side.app
          .form()
          .add(Field.file("files"))
          .add(Field.table("items", Field.text("item"), Field.file("scan")));
      side.setOnSource("attachments.enabled", "true");
      side.setOnSource("attachments.max.file.bytes", "100");
      side.setOnSink("attachments.enabled", "true");
    }
  }

  private static SimulatedRecord record(SyncedApp side) {
    return side.app.find("key", "K").orElseThrow();
  }

  /** A person puts these files into the field and into the table's one row. */
  private void attach(SyncedApp side, Attachment... files) {
    side.save("K", "attached");
    side.app.update(
        record(side).id(),
        Map.of(
            "files",
            List.of(files),
            "items",
            List.of(Map.of("item", "a", "scan", List.of(files)))));
    winner.settleWith(loser);
  }

  private void edit(SyncedApp side) {
    side.save("K", "edited at revision " + record(side).revision());
    winner.settleWith(loser);
    assertThat(winner.notes()).isEqualTo(loser.notes());
  }

  private static void assertHas(SyncedApp side, Attachment... files) {
    assertThat(record(side).files("files")).containsExactly(files);
    assertThat(record(side).rows("items"))
        .singleElement()
        .satisfies(row -> assertThat(row).containsEntry("scan", List.of(files)));
  }

  @Test
  void filesAreAddedAndRemovedFromEitherSideAndAnEditLeavesThemAndTheirRowAlone() {
    attach(winner, SMALL, EMPTY);
    assertHas(loser, SMALL, EMPTY);
    SimulatedRecord before = record(winner);

    edit(loser);

    assertThat(record(winner).rows("items")).isEqualTo(before.rows("items"));
    assertThat(record(winner).files("files").stream().map(Attachment::fileKey))
        .isEqualTo(before.files("files").stream().map(Attachment::fileKey).toList());
    attach(loser, EMPTY);
    assertHas(winner, EMPTY);
    attach(winner);
    assertHas(loser);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFileThatWasTooLargeToCopySurvivesAnEditInTheOtherApp(boolean onWinner) {
    SyncedApp owner = onWinner ? winner : loser;
    SyncedApp other = onWinner ? loser : winner;
    attach(owner, LARGE, SMALL);
    assertHas(other, SMALL);

    edit(other);
    assertHas(owner, LARGE, SMALL);

    attach(other, SMALL, EMPTY);
    assertHas(owner, LARGE, SMALL, EMPTY);
  }

  @Test
  void anOldCopyDoesNotReplaceAFileThatHasOutgrownTheLimit() {
    Attachment grown = Attachment.text(SMALL.name(), "x".repeat(101));
    attach(winner, SMALL);
    attach(winner, grown);

    for (int round = 0; round < 3; round++) {
      edit(loser);
      edit(winner);
    }

    assertHas(winner, grown, SMALL);
    assertHas(loser, SMALL);
  }

  @Test
  void filesFromBeforeAttachmentsWereSwitchedOnSurviveAnEditInTheOtherApp() {
    loser.setOnSink("attachments.enabled", "false");
    attach(winner, SMALL);
    loser.setOnSink("attachments.enabled", "true");

    edit(loser);

    assertHas(winner, SMALL);
  }

  @Test
  void removalsAreSyncedAgainOnceEveryFileHasBeenCopied() {
    attach(winner, LARGE, SMALL);
    attach(winner, SMALL);

    attach(loser);

    assertHas(winner);
  }
}
