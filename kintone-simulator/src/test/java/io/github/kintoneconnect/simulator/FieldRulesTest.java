package io.github.kintoneconnect.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Lengths, lookups, labels and table rows. */
class FieldRulesTest extends SimulatorFixture {
  @Test
  void lengthsCountUtf16Units() {
    assertThat(add("{'title':{'value':'𠮷𠮷田'}}").status()).isEqualTo(200);
    assertThat(add("{'title':{'value':'𠮷𠮷𠮷'}}").errorPaths())
        .containsExactly("records[0].title.value");
    assertThat(add("{'key':{'value':'" + "𠮷".repeat(33) + "'}}").errorPaths())
        .containsExactly("records[0].key.value");
  }

  @Test
  void aMinimumLengthRefusesAnEmptyOrOmittedValue() {
    app.form().change("title", field -> field.minLength(2));

    assertThat(add("{'title':{'value':''}}", "{}", "{'title':{'value':'𠮷'}}").errorPaths())
        .containsExactly("records[0].title.value", "records[1].title.value");
    app.insert(Map.of("key", "k", "title", "ab"));
    assertThat(upsert(keyed("k", "{}")).status()).isEqualTo(200);
  }

  @Test
  void onlyAPersonCanSetALookupOfAFieldThatIsNotUnique() {
    SimulatedApp customers = kintone.createApp("Customers", Field.text("code"), Field.text("name"));
    customers.insert(Map.of("code", "C1", "name", "first"));
    app.form().add(Field.lookup("customer", customers, "code").copying("name", "memo"));

    assertThat(update(customers, app.insert(Map.of()), "{'customer':{'value':'C1'}}").outcome())
        .isEqualTo("400 GAIA_LO03");
    assertThat(app.record(app.insert(Map.of("customer", "C1"))).text("memo")).isEqualTo("first");
  }

  @Test
  void resendingALookupRefreshesItsCopiesAndOmittingItKeepsThem() {
    SimulatedApp customers =
        kintone.createApp("Customers", Field.text("code").unique(), Field.text("name"));
    customers.insert(Map.of("code", "C1", "name", "old"));
    app.form().add(Field.lookup("customer", customers, "code").copying("name", "memo"));
    long id = app.insert(Map.of("customer", "C1"));
    customers.update(1, Map.of("name", "new"));

    update(customers, id, "{'qty':{'value':1}}");
    assertThat(app.record(id).values()).containsEntry("qty", "1").containsEntry("memo", "old");
    update(customers, id, "{'customer':{'value':'C1'}}");
    assertThat(app.record(id).text("memo")).isEqualTo("new");
  }

  @Test
  void aConditionOnAColumnNeverMatchesARecordWithoutRows() {
    app.insert(Map.of());
    app.insert(Map.of("items", List.of(Map.of("name", "a"))));
    app.insert(Map.of("items", List.of(Map.of())));

    assertThat(api.query(app, "name not in (\"b\")").ids()).containsExactly(3L, 2L);
    assertThat(api.query(app, "name not like \"b\"").ids()).containsExactly(3L, 2L);
    assertThat(api.query(app, "name in (\"\")").ids()).containsExactly(3L);
  }

  @Test
  void aRowWithAnUnknownIdIsAddedUnderAFreshOne() {
    add("{'items':{'value':[{'id':'7','value':{'name':{'value':'a'}}}]}}");

    assertThat(app.record(1).rows("items"))
        .singleElement()
        .satisfies(
            row -> assertThat(row).containsEntry("name", "a").doesNotContainEntry("$id", "7"));
  }

  @Test
  void aPersonAddsEditsMovesAndRemovesRowsAndTheOthersKeepTheirIds() {
    long id = app.insert(Map.of());
    TableRowEditor items = app.as("sales-01").table(id, "items");

    String a = items.add(Map.of("name", "a", "price", 1));
    items.add(Map.of("name", "b"));
    String c = items.insert(0, Map.of("name", "c", "price", 3));
    items.update(1, Map.of("price", 2));
    items.move(0, 2);
    items.remove(1);

    assertThat(app.record(id).rows("items"))
        .containsExactly(
            Map.of("$id", a, "name", "a", "price", "2"),
            Map.of("$id", c, "name", "c", "price", "3"));
    assertThat(app.record(id).revision()).isEqualTo(7);
    assertThat(app.record(id).modifier()).isEqualTo("sales-01");
  }

  @Test
  void labelsChangeAndMayRepeat() {
    app.form().relabel("title", "名前").relabel("name", "名前");

    var form = api.get("app/form/fields.json?app=1");

    assertThat(form.at("/properties/title/label")).isEqualTo("名前");
    assertThat(form.at("/properties/items/fields/name/label")).isEqualTo("名前");
  }

  @Test
  void anEmptiedAppFreesItsKeysAndNotItsIds() {
    app.seed(3, i -> Map.of("key", "k" + i));
    app.hide(1);

    app.deleteAll();

    assertThat(app.size()).isZero();
    assertThat(app.insert(Map.of("key", "k0"))).isEqualTo(4);
  }

  private RawApiClient.Answer update(SimulatedApp lookedUp, long id, String record) {
    return api.token(app.token() + "," + lookedUp.token())
        .call("PUT", "record.json", "{'app':1,'id':" + id + ",'record':" + record + "}");
  }
}
