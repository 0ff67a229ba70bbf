package io.github.kintoneconnect.client.tenant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.kintoneconnect.client.error.ApiError;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.client.write.RecordDeletion;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteRequest;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** What the connectors take for granted about Kintone. The least certain facts come first. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class TenantAssumptionsTest {
  private static ScratchApp scratch;

  @BeforeAll
  static void open() {
    scratch = new ScratchApp("findings");
    scratch.requireEmptyWithItsFields();
  }

  @AfterAll
  static void close() throws IOException {
    if (scratch != null) {
      scratch.close();
    }
  }

  @Test
  @Order(1)
  void aRecordIsFoundFromTheMinuteThatItShows() {
    String key = scratch.newKey();
    String updated = scratch.codeOf(FormFieldType.UPDATED_TIME);
    scratch.upsert(key, Map.of());
    QueryOperand shown = QueryOperand.of(text(scratch.find(key).get(0), updated));

    assertThat(shown.render()).endsWith(":00Z\"");
    assertThat(
            scratch.find(
                key, QueryCondition.compare(updated, QueryOperator.GREATER_OR_EQUAL, shown)))
        .hasSize(1);
    scratch.note(
        "Queries see hidden seconds",
        !scratch
            .find(key, QueryCondition.compare(updated, QueryOperator.GREATER, shown))
            .isEmpty());
  }

  @Test
  @Order(2)
  void aWriteIsStampedByTheClockOfTheDateHeaderAndIsVisibleOnceAnswered() {
    String key = scratch.newKey();
    Instant before = scratch.app.records(Query.where(null).limitedTo(1)).serverTime().orElseThrow();

    scratch.upsert(key, Map.of());

    Instant stamped =
        Instant.parse(text(scratch.find(key).get(0), scratch.codeOf(FormFieldType.UPDATED_TIME)));
    assertThat(stamped)
        .isBetween(before.truncatedTo(ChronoUnit.MINUTES), before.plus(Duration.ofMinutes(2)));
  }

  @Test
  @Order(3)
  void revisionsStartAtOneAndEachChangeAddsOne() {
    String key = scratch.newKey();

    assertThat(scratch.upsert(key, amount("1")).revision()).isEqualTo(1);
    assertThat(scratch.upsert(key, amount("2")).revision()).isEqualTo(2);
    scratch.note(
        "A write that changes nothing raises the revision",
        scratch.upsert(key, amount("2")).revision() > 2);
  }

  @Test
  @Order(4)
  void isEmptyOnOtherTypesEitherWorksOrIsRefusedAsAQuery() {
    String key = scratch.newKey();
    scratch.upsert(key, Map.of());
    try {
      assertThat(
              scratch.find(
                  key, new QueryCondition.Comparison("amount", QueryOperator.IS_EMPTY, List.of())))
          .hasSize(1);
      scratch.note("A number takes \"is empty\"", true);
    } catch (KintoneException refused) {
      assertThat(refused.reason()).isEqualTo(FailureReason.QUERY);
      scratch.note("A number takes \"is empty\"", false);
    }
  }

  @Test
  @Order(5)
  void anIdIsNeverReused() {
    long first = scratch.upsert(scratch.newKey(), Map.of()).id();
    scratch.app.write(List.of(new WriteRequest.Delete(List.of(new RecordDeletion(first, null)))));

    assertThat(scratch.upsert(scratch.newKey(), Map.of()).id()).isGreaterThan(first);
  }

  @Test
  void aFailedBulkRequestWritesNothingAndNamesTheRequestAndRecord() {
    String good = scratch.newKey();

    ApiError error =
        refusalOf(
            ScratchApp.upsertOf(good, amount("1")),
            ScratchApp.upsertOf(scratch.newKey(), amount("abc")));

    assertThat(scratch.find(good)).isEmpty();
    assertThat(error.requestIndex()).hasValue(1);
    assertThat(error.inputErrors())
        .isNotEmpty()
        .allSatisfy(
            input -> {
              assertThat(input.recordIndex()).hasValue(0);
              assertThat(input.field()).isEqualTo("amount");
            });
  }

  @Test
  void aKeyMayRepeatAcrossRequestsButNotInsideOne() {
    String key = scratch.newKey();
    RecordUpdate update = new RecordUpdate(new UpdateTarget.Key("key", key), amount("1"), null);

    assertThat(refusalOf(new WriteRequest.Update(List.of(update, update), true)).code())
        .isEqualTo("GAIA_IQ28");
    scratch.app.write(
        List.of(ScratchApp.upsertOf(key, amount("1")), ScratchApp.upsertOf(key, amount("2"))));
    assertThat(text(scratch.find(key).get(0), "amount")).isEqualTo("2");
  }

  @Test
  void aStaleRevisionIsRefused() {
    String key = scratch.newKey();
    scratch.upsert(key, amount("1"));
    scratch.upsert(key, amount("2"));

    assertThat(
            refusalOf(
                    new WriteRequest.Update(
                        List.of(
                            new RecordUpdate(new UpdateTarget.Key("key", key), amount("3"), 1L)),
                        true))
                .code())
        .isEqualTo("GAIA_CO02");
  }

  @Test
  void aKeyWithQuotesAndBackslashesIsFoundExactly() {
    String key = scratch.newKey() + "a\"b\\c 受注😀";
    scratch.upsert(key, Map.of());

    assertThat(scratch.find(key)).extracting(record -> text(record, "key")).containsExactly(key);
  }

  @Test
  void extraDecimalsAreRoundedAsTheAppsSettingsSay() {
    String key = scratch.newKey();
    NumberPrecision precision = scratch.app.numberPrecision();
    BigDecimal halfway = new BigDecimal("25").movePointLeft(precision.decimalPlaces() + 1);

    scratch.upsert(key, amount(halfway.toPlainString()));

    assertThat(new BigDecimal(text(scratch.find(key).get(0), "amount")))
        .isEqualByComparingTo(halfway.setScale(precision.decimalPlaces(), precision.rounding()));
  }

  @Test
  void aRowSentWithItsIdStaysAndOneLeftOutGoes() {
    String key = scratch.newKey();
    Map<String, FieldValue> cells = Map.of("qty", new FieldValue.Text("1"));
    scratch.upsert(
        key,
        Map.of(
            "rows",
            new FieldValue.Table(List.of(new TableRow(null, cells), new TableRow(null, cells)))));
    TableRow second = rows(key).get(1);

    scratch.upsert(key, Map.of("rows", new FieldValue.Table(List.of(second))));

    assertThat(rows(key)).containsExactly(second);
  }

  @Test
  void aRowSentWithOnlyItsIdKeepsItsCellsAndRowsStayInTheOrderSent() {
    String key = scratch.newKey();
    scratch.upsert(key, oneRow());
    TableRow stored = rows(key).get(0);
    TableRow added = new TableRow(null, Map.of("qty", new FieldValue.Text("2")));

    scratch.upsert(
        key,
        Map.of("rows", new FieldValue.Table(List.of(added, new TableRow(stored.id(), Map.of())))));

    assertThat(rows(key)).hasSize(2).endsWith(stored);
  }

  @Test
  void aBackdatedInsertKeepsItsOldTime() {
    String key = scratch.newKey();
    String updated = scratch.codeOf(FormFieldType.UPDATED_TIME);
    FieldValue old = new FieldValue.Text("2020-01-02T03:04:00Z");
    try {
      scratch.app.write(
          List.of(
              new WriteRequest.Insert(
                  List.of(Map.of("key", new FieldValue.Text(key), updated, old)))));
      assertThat(scratch.find(key).get(0).values()).containsEntry(updated, old);
      scratch.note("This token may backdate an insert", true);
    } catch (KintoneException refused) {
      assertThat(refused.reason()).isEqualTo(FailureReason.PERMISSION);
      scratch.note("This token may backdate an insert", false);
    }
  }

  @Test
  void theLengthOfAKeyIsCountedInUtf16Units() {
    String prefix = scratch.newKey();
    String longest = prefix + "x".repeat(62 - prefix.length()) + "𠮷";

    assertThat(scratch.upsert(longest, Map.of()).revision()).isEqualTo(1);
    assertThat(refusalOf(ScratchApp.upsertOf(longest + "x", Map.of())).code()).isEqualTo("CB_VA01");
  }

  @Test
  void aConditionOnAColumnNeverMatchesARecordWithoutRows() {
    String key = scratch.newKey();
    QueryCondition notSeven =
        new QueryCondition.Comparison("qty", QueryOperator.NOT_IN, List.of(QueryOperand.of("7")));

    scratch.upsert(key, oneRow());
    assertThat(scratch.find(key, notSeven)).hasSize(1);
    scratch.upsert(key, Map.of("rows", new FieldValue.Table(List.of())));
    assertThat(scratch.find(key, notSeven)).isEmpty();
  }

  @Test
  void aRowWithAnUnknownIdIsAddedUnderAFreshOne() {
    String other = scratch.newKey();
    String key = scratch.newKey();
    scratch.upsert(other, oneRow());
    TableRow foreign = rows(other).get(0);

    scratch.upsert(key, Map.of("rows", new FieldValue.Table(List.of(foreign))));

    assertThat(rows(key)).singleElement().extracting(TableRow::id).isNotEqualTo(foreign.id());
    assertThat(rows(other)).containsExactly(foreign);
  }

  @Test
  void simultaneousUpdatesOfOneRecordAreSavedOrRefusedAsRetriable() {
    String key = scratch.newKey();
    scratch.upsert(key, Map.of());

    List<String> outcomes =
        IntStream.rangeClosed(1, 4)
            .mapToObj(
                i ->
                    CompletableFuture.supplyAsync(
                        () -> ScratchApp.outcomeOf(() -> scratch.upsert(key, amount("" + i))),
                        work -> new Thread(work).start()))
            .toList()
            .stream()
            .map(CompletableFuture::join)
            .toList();

    scratch.note("Four simultaneous updates of one record", outcomes);
    assertThat(outcomes).isSubsetOf("accepted", "GAIA_UN03", "GAIA_DA02", "GAIA_RE18", "GAIA_LT01");
    assertThat(scratch.find(key).get(0).revision())
        .isEqualTo(1 + Collections.frequency(outcomes, "accepted"));
  }

  private static Map<String, FieldValue> oneRow() {
    return Map.of(
        "rows",
        new FieldValue.Table(List.of(new TableRow(null, Map.of("qty", new FieldValue.Text("1"))))));
  }

  private static ApiError refusalOf(WriteRequest... writes) {
    KintoneException failure =
        catchThrowableOfType(KintoneException.class, () -> scratch.app.write(List.of(writes)));
    assertThat(failure).isNotNull();
    assertThat(failure.kind()).as(failure.getMessage()).isEqualTo(FailureKind.RECORD);
    return failure.error().orElseThrow();
  }

  private static Map<String, FieldValue> amount(String value) {
    return Map.of("amount", new FieldValue.Text(value));
  }

  private static List<TableRow> rows(String key) {
    return ((FieldValue.Table) scratch.find(key).get(0).values().get("rows")).rows();
  }

  private static String text(KintoneRecord record, String code) {
    return ((FieldValue.Scalar) record.values().get(code)).text();
  }
}
