package io.github.kintoneconnect.client.tenant;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.error.ApiError;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * Assumptions that need a set-up by hand, which docs/tenant-check.md describes. On a tenant, only
 * the one that {@code KINTONE_SCRATCH_CHECK} names runs. On the simulator, all do.
 */
class ManualSetUpAssumptionsTest {
  private ScratchApp scratch;

  @AfterEach
  void close() throws IOException {
    if (scratch != null) {
      scratch.close();
    }
  }

  @Test
  void aMinimumLengthRefusesAnEmptyOrOmittedValueAndCountsUtf16Units() {
    open("min-length");
    scratch.simulate(app -> app.form().add(Field.text("short").minLength(2)));

    for (Map<String, FieldValue> values :
        List.of(text("short", ""), Map.<String, FieldValue>of())) {
      assertThat(refusalOf(() -> scratch.upsert(scratch.newKey(), values)).inputErrors())
          .extracting(error -> error.field())
          .containsExactly("short");
    }
    assertThat(scratch.upsert(scratch.newKey(), text("short", "𠮷")).revision()).isEqualTo(1);
  }

  @Test
  void aLookupOfAFieldThatIsNotUniqueCannotBeSet() {
    open("lookup");
    scratch.simulate(
        app -> {
          SimulatedApp other = scratch.addSimulatedApp(Field.text("code"));
          other.insert(Map.of("code", "A"));
          app.form().add(Field.lookup("lookup", other, "code"));
        });

    assertThat(refusalOf(() -> scratch.upsert(scratch.newKey(), text("lookup", "A"))).code())
        .isEqualTo("GAIA_LO03");
  }

  @Test
  void aRowKeepsTheCellsAndFilesThatAreNotSent() {
    open("rows");
    scratch.simulate(
        app -> app.form().add(Field.table("lines", Field.text("item"), Field.file("photo"))));
    String key = scratch.newKey();
    scratch.upsert(key, lines(lineWithFile("a"), lineWithFile("b")));
    List<TableRow> before = linesOf(key);

    scratch.upsert(
        key,
        lines(
            new TableRow(before.get(0).id(), Map.of()),
            new TableRow(before.get(1).id(), text("item", "c"))));

    List<TableRow> after = linesOf(key);
    assertThat(after)
        .extracting(TableRow::id)
        .containsExactly(before.get(0).id(), before.get(1).id());
    assertThat(after)
        .extracting(row -> row.cells().get("item"))
        .containsExactly(new FieldValue.Text("a"), new FieldValue.Text("c"));
    assertThat(after)
        .flatExtracting(row -> ((FieldValue.Attachments) row.cells().get("photo")).files())
        .extracting(
            file -> new String(scratch.app.download(file.fileKey(), 100).orElseThrow(), UTF_8))
        .containsExactly("a", "b");
  }

  @Test
  void aHiddenFieldIsAbsentFromTheRecord() {
    open("hidden-field");
    scratch.simulate(app -> app.permissions().hideField("amount"));
    scratch.upsert(scratch.newKey(), Map.of());
    KintoneApp asUser = scratch.asUser();

    assertThat(asUser.records(Query.where(null)).records())
        .singleElement()
        .satisfies(
            record -> assertThat(record.values()).containsKey("key").doesNotContainKey("amount"));
    scratch.note("A hidden field is in the form", asUser.form().field("amount").isPresent());
  }

  @Test
  void aFieldThatMayNotBeEditedIsNamedInTheRefusal() {
    open("read-only-field");
    scratch.simulate(app -> app.permissions().denyFieldEdit("amount"));

    ApiError error = refusalOfAnEditAsUser(Map.of());

    assertThat(error.code()).isEqualTo("GAIA_FU01");
    scratch.note("The message for a field that may not be edited", error.message());
  }

  @Test
  void aRecordThatMayNotBeEditedIsRefusedInItsRequest() {
    open("read-only-record");
    scratch.simulate(
        app -> app.permissions().denyEdit(record -> record.text("amount").equals("1")));

    ApiError error = refusalOfAnEditAsUser(text("amount", "1"));

    assertThat(error.code()).isEqualTo("CB_NO02");
    assertThat(error.requestIndex()).hasValue(0);
  }

  @Test
  void maintenanceModeRefusesReadsAndWritesOfRecords() {
    ScratchApp.assumeChosen("maintenance");
    scratch = new ScratchApp("maintenance");
    scratch.simulate(SimulatedApp::startMaintenance);

    // The read comes first, so nothing is written to an app that is not in maintenance.
    assertThat(refusalOf(() -> scratch.app.records(Query.where(null).limitedTo(1))).code())
        .isEqualTo("GAIA_NO02");
    assertThat(refusalOf(() -> scratch.upsert(scratch.newKey(), Map.of())).code())
        .isEqualTo("GAIA_NO02");
    scratch.note("Reading the form in maintenance mode", ScratchApp.outcomeOf(scratch.app::form));
  }

  @Test
  void aWriteUnderOAuthArrivesWithOrWithoutBulkRequest() {
    open("oauth");
    KintoneApp underOAuth = scratch.underOAuth();
    String key = scratch.newKey();

    underOAuth.write(List.of(ScratchApp.upsertOf(key, Map.of())));

    assertThat(scratch.find(key)).hasSize(1);
    scratch.note("bulkRequest takes OAuth", underOAuth.maxWritesPerCall() > 1);
  }

  private TableRow lineWithFile(String item) {
    String fileKey = scratch.app.upload("photo.txt", "text/plain", item.getBytes(UTF_8));
    AttachedFile file = new AttachedFile(fileKey, "photo.txt", "text/plain", item.length());
    return new TableRow(
        null,
        Map.of(
            "item", new FieldValue.Text(item), "photo", new FieldValue.Attachments(List.of(file))));
  }

  private static Map<String, FieldValue> lines(TableRow... rows) {
    return Map.of("lines", new FieldValue.Table(List.of(rows)));
  }

  private List<TableRow> linesOf(String key) {
    return ((FieldValue.Table) scratch.find(key).get(0).values().get("lines")).rows();
  }

  private void open(String check) {
    ScratchApp.assumeChosen(check);
    scratch = new ScratchApp(check);
    scratch.requireEmptyWithItsFields();
  }

  private ApiError refusalOfAnEditAsUser(Map<String, FieldValue> firstValues) {
    String key = scratch.newKey();
    scratch.upsert(key, firstValues);
    List<WriteRequest> edit = List.of(ScratchApp.upsertOf(key, text("amount", "2")));
    return refusalOf(() -> scratch.asUser().write(edit));
  }

  private static ApiError refusalOf(Runnable call) {
    KintoneException failure = catchThrowableOfType(KintoneException.class, call::run);
    assertThat(failure).as("A refusal; check the set-up in docs/tenant-check.md").isNotNull();
    return failure.error().orElseThrow(() -> failure);
  }

  private static Map<String, FieldValue> text(String code, String value) {
    return Map.of(code, new FieldValue.Text(value));
  }
}
