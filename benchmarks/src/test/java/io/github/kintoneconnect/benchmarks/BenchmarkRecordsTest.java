package io.github.kintoneconnect.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A benchmark counts only if wrong work fails it. */
class BenchmarkRecordsTest {
  private final KintoneSimulator kintone = KintoneSimulator.start();
  private final BenchmarkRecords records = new BenchmarkRecords(200);
  private final SimulatedApp app = records.seededApp(kintone);

  @AfterEach
  void stop() {
    kintone.close();
  }

  @Test
  void thirtyFieldsAreStoredAsTheyAreSpelt() {
    records.checkStoredIn(app);
    assertThat(BenchmarkRecords.CODES).hasSize(30).doesNotHaveDuplicates();
  }

  @Test
  void aMissingRecordFailsTheCheck() {
    app.delete(7);
    assertThatThrownBy(() -> records.checkStoredIn(app)).hasMessageContaining("199 of 200");
  }

  @Test
  void aReplayThatWroteNothingFailsTheCheck() {
    assertThatThrownBy(() -> new BenchmarkRecords(200, /* revised= */ true).checkStoredIn(app))
        .hasMessageContaining("金額1 of D-37");
  }

  @Test
  void aRepeatedRecordFailsTheCheck() {
    BenchmarkRecords.Check check = records.check("The topic");
    UnaryOperator<String> first = code -> BenchmarkRecords.cell(records.values(0).get(code));
    check.arrived(first);
    assertThatThrownBy(() -> check.arrived(first)).hasMessageContaining("D-0 once too often");
  }
}
