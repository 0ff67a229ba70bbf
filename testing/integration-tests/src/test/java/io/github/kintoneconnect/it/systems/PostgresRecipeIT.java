package io.github.kintoneconnect.it.systems;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.LoopbackPorts;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.math.RoundingMode;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** PostgreSQL, Debezium, the sink and the simulator, as in docs/recipe-postgres.md. */
@ClusterTest
class PostgresRecipeIT {
  private static final String UNAVAILABLE = "__debezium_unavailable_value";

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp app =
      kintone.createApp(
          OrdersApp.spec("受注管理")
              .fields(
                  Field.number("送料"),
                  Field.number("為替レート"),
                  Field.dateTime("出荷日時"),
                  Field.time("受付時刻")));

  private TestCluster cluster;
  private OrdersTable orders;
  private String topic;
  private String deadLetters;
  private Connector debezium;
  private Connector sink;

  @Test
  void theAppFollowsTheTable(TestCluster testCluster) throws IOException, SQLException {
    cluster = testCluster;
    app.form().numberPrecision(30, 10, RoundingMode.HALF_EVEN);
    try (Postgres postgres = new Postgres();
        OrdersTable table = new OrdersTable(postgres)) {
      orders = table;
      insertOrders(1, 300);
      deploy(postgres);
      awaitEqual(300);

      insertsUpdatesAndDeletesArrive();
      nullsClearFieldsEvenWhereTheColumnHasADefault();
      aChangedPrimaryKeyKeepsToastedValues();
      underTheDefaultReplicaIdentityToastedValuesAreLeftAlone();
      aRefusedRowIsTheOnlyDeadLetter();
    }
  }

  private void insertsUpdatesAndDeletesArrive() throws SQLException {
    insertOrders(301, 320);
    orders.execute(
        """
        INSERT INTO orders VALUES
          ('鍵"\\🔑', '𠮷野 ﾊﾝｶｸ　全角 🍣', '1969-12-31', '1969-12-31 23:59:59.999999+00', '[]', E'=1+1\\n"引用"\\t\\\\',
           '{}', -99999999.99, 12345678901234567890.0123456789, '2024-02-29 00:00', '00:00'),
          ('007', '架空電機株式会社', '9999-12-31', '2038-01-19 12:15+09', NULL, '',
           NULL, 0, 1e-10, '1960-01-01 08:59:30', '23:59:59.999999');
        UPDATE orders SET 送料 = 送料 + 0.01, 為替レート = -為替レート, ordered_on = ordered_on + 1
          WHERE order_no LIKE '%0';
        UPDATE orders SET items = jsonb_set(items, '{0,単価}', '72.25') || '{"商品名": "追加", "単価": 0, "数量": 1}'
          WHERE order_no LIKE '%1';
        DELETE FROM orders WHERE order_no LIKE '%9';
        INSERT INTO orders (order_no, customer, ordered_on) VALUES ('SO-9', '再登録', '2026-01-01');
        """);
    awaitEqual(291);
    assertThat(order("鍵\"\\🔑").values())
        .containsEntry("為替レート", "12345678901234567890.0123456789")
        .containsEntry("出荷日時", "2024-02-28T15:00:00Z");
  }

  private void nullsClearFieldsEvenWhereTheColumnHasADefault() throws SQLException {
    orders.execute(
        """
        UPDATE orders SET deliver_at = NULL, items = NULL, note = NULL, 配送オプション = NULL,
          送料 = NULL, 為替レート = NULL, 出荷日時 = NULL, 受付時刻 = NULL WHERE order_no = 'SO-2'
        """);
    awaitEqual(291);
  }

  private void aChangedPrimaryKeyKeepsToastedValues() throws SQLException {
    // Digests do not compress, so these values are moved out of the row.
    orders.execute(
        """
        UPDATE orders SET
          note = (SELECT string_agg('長文' || md5(n::text), E'\\n') FROM generate_series(1, 500) n),
          items = (SELECT jsonb_agg(jsonb_build_object('商品名', md5(n::text), '単価', n * 0.25, '数量', n))
                   FROM generate_series(1, 200) n)
        WHERE order_no = 'SO-3'
        """);
    assertThat(orders.toastedValues()).isEqualTo(2);
    awaitEqual(291);
    long oldId = order("SO-3").id();

    orders.execute("UPDATE orders SET order_no = 'SO-3-改' WHERE order_no = 'SO-3'");
    awaitEqual(291);
    assertThat(order("SO-3-改").id()).isNotEqualTo(oldId);
  }

  private void underTheDefaultReplicaIdentityToastedValuesAreLeftAlone() throws SQLException {
    orders.execute("ALTER TABLE orders REPLICA IDENTITY DEFAULT");
    orders.execute(
        """
        UPDATE orders SET order_no = 'SO-4-改' WHERE order_no = 'SO-4';
        DELETE FROM orders WHERE order_no = 'SO-5';
        UPDATE orders SET customer = '社名変更株式会社' WHERE order_no = 'SO-3-改';
        """);
    awaitEqual(290);
    List<Message> events = cluster.topics().readAll(topic);
    assertThat(List.of("note", "items"))
        .allSatisfy(
            column ->
                assertThat(
                        events
                            .get(events.size() - 1)
                            .valueJson()
                            .at("/payload/after/" + column)
                            .asText())
                    .isEqualTo(UNAVAILABLE));
  }

  private void aRefusedRowIsTheOnlyDeadLetter() throws SQLException {
    orders.execute(
        """
        INSERT INTO orders (order_no, customer, ordered_on, 配送オプション) VALUES
          ('SO-bad', '架空電機株式会社', '2026-01-01', '{ドローン}'),
          ('SO-good', '架空電機株式会社', '2026-01-01', '{代金引換}');
        DELETE FROM orders WHERE order_no = 'SO-bad';
        """);
    awaitEqual(291);
    cluster
        .topics()
        .awaitCommitted(sink.consumerGroup(), topic, cluster.topics().readAll(topic).size());
    assertThat(cluster.topics().await(deadLetters, 1))
        .singleElement()
        .satisfies(
            letter ->
                assertThat(letter.headers().get("__connect.errors.exception.message"))
                    .contains("SO-bad", "配送オプション", "ドローン"));
  }

  private void insertOrders(int first, int last) throws SQLException {
    orders.execute(
        """
        INSERT INTO orders
        SELECT 'SO-' || n, '株式会社サンプル商事 第' || n || '支店', date '2024-02-01' + n,
          timestamptz '2025-04-01 00:00:30+09' + n * interval '97 minutes',
          (SELECT jsonb_agg(jsonb_build_object('商品名', 'ボールペン 黒 ' || i, '単価', n * 0.25 + i, '数量', i))
           FROM generate_series(1, 1 + mod(n, 3)) i),
          E'裏口の搬入口へ。\\n' || n, (ARRAY['時間指定', 'ギフト包装', '代金引換'])[1:mod(n, 4)],
          n * 12.5, round(n / 7.0, mod(n, 11)),
          timestamp '2025-04-01 08:30:15.5' + n * interval '61 minutes',
          time '09:30:59' + n * interval '7 minutes'
        FROM generate_series(%d, %d) n
        """
            .formatted(first, last));
  }

  private void deploy(Postgres postgres) throws SQLException {
    String password = UUID.randomUUID().toString();
    orders.execute("ALTER ROLE debezium PASSWORD '" + password + "'");
    topic = cluster.createTopic("shop.public.orders", 1);
    deadLetters = cluster.createTopic("dead-letters", 1);
    Worker worker =
        cluster.startWorker(
            options ->
                options
                    .pluginPath(Recipes.pluginPath("debezium-postgres"))
                    .environment("POSTGRES_PASSWORD", password)
                    .environment("KINTONE_API_TOKEN", app.token()));
    debezium =
        cluster.deploy(
            worker,
            "debezium",
            Recipes.connector("postgres-debezium-source.json")
                .with(
                    Map.of(
                        "database.hostname", LoopbackPorts.HOST,
                        "database.port", Integer.toString(postgres.port()),
                        "topic.prefix", cluster.name("shop")))
                .config());
    sink =
        worker
            .connect()
            .create(
                cluster
                    .example("sink-debezium.json")
                    .with(
                        Map.of(
                            "topics", topic,
                            "kintone.base.url", kintone.baseUrl(),
                            "errors.deadletterqueue.topic.name", deadLetters)));
  }

  private void awaitEqual(int records) {
    Recipes.awaitThrough(debezium, sink).untilAsserted(() -> orders.assertEqualTo(app));
    assertThat(app.size()).isEqualTo(records);
  }

  private SimulatedRecord order(String key) {
    return app.find(OrdersApp.KEY, key).orElseThrow();
  }
}
