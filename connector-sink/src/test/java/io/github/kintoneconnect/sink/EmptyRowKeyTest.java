package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Field;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A value that stands for no value must not name a row whose key column is empty. */
class EmptyRowKeyTest extends RowTestBase {
  @Test
  void aChoiceOfNothingNeitherChangesNorRemovesARowThatAPersonAdded() {
    app.form().addColumn("items", Field.dropDown("size", "S", "M"));
    order("K", "typed in");

    FakeWorker sink =
        rows("size")
            .send("{'key':'K','size':[],'item':'x'}", "{'key':'K','size':'[]','item':'y'}")
            .tombstone(Map.of("key", "K", "size", List.of()))
            .drain();

    assertThat(column("K", "item")).containsExactly("typed in");
    assertThat(sink.letters).hasSize(3).allMatch(letter -> letter.reason().contains("is empty"));
  }
}
