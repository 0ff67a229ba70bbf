package io.github.kintoneconnect.it.systems;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.LoopbackPorts;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * Two tables through Debezium into one app, as in docs/sink-rows.md, and that app through a JDBC
 * sink into two other tables, as in docs/recipe-jdbc.md.
 */
@ClusterTest
class PostgresRoundTripIT {
  private static final long SEED = Long.getLong("roundtrip.seed", 1);
  private static final String ORDERS = "SELECT order_no, customer, ordered_on FROM ";
  private static final String LINES =
      "SELECT order_no, line_no, product, unit_price, quantity FROM order_lines";

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp app = kintone.createApp(OrdersApp.spec("受注管理").id(1));
  private final RandomOrderEdits edits = new RandomOrderEdits(SEED);
  private final List<Connector> connectors = new ArrayList<>();
  private Statement sql;

  @Test
  void bothPairsOfTablesEndEqualAfterRandomEdits(TestCluster cluster)
      throws IOException, SQLException {
    app.form().addColumn(OrdersApp.ITEMS, Field.number("行番号"));
    try (Postgres postgres = new Postgres();
        Connection connection = postgres.connect();
        Statement statement = connection.createStatement()) {
      sql = statement;
      sql.execute(Recipes.sql("order-lines.sql") + Recipes.sql("jdbc-warehouse.sql"));
      for (int i = 0; i < 200; i++) {
        sql.execute(edits.newOrder());
      }
      // No other test has topics of these names, so the recipes' files run with their own.
      List.of("shop.public.orders", "shop.public.order_lines", "shop.dead-letters")
          .forEach(topic -> cluster.topics().create(topic, 1));
      deploy(cluster, postgres);
      awaitEqual();
      assertThat(rows(LINES)).hasSize(600);

      for (int round = 0; round < 3; round++) {
        for (int i = 0; i < 150; i++) {
          sql.execute(edits.next());
        }
        awaitEqual();
      }

      app.form().addColumn(OrdersApp.ITEMS, Field.text("色"));
      SimulatedRecord order =
          app.records().stream()
              .filter(record -> !record.rows(OrdersApp.ITEMS).isEmpty())
              .findFirst()
              .orElseThrow();
      app.table(order.id(), OrdersApp.ITEMS).update(0, Map.of("色", "紺"));
      await()
          .untilAsserted(
              () ->
                  assertThat(
                          rows(
                              "SELECT _id, _row FROM warehouse.kintone_orders_lines WHERE 色 = '紺'"))
                      .containsExactly(order.id() + "|1"));
      assertThat(cluster.topics().readAll("shop.dead-letters")).isEmpty();
    }
  }

  private void deploy(TestCluster cluster, Postgres postgres) throws SQLException {
    String password = UUID.randomUUID().toString();
    sql.execute(
        "ALTER ROLE debezium PASSWORD '%s'; ALTER ROLE warehouse PASSWORD '%<s'"
            .formatted(password));
    Worker worker =
        cluster.startWorker(
            options ->
                options
                    .pluginPath(Recipes.pluginPath("debezium-postgres"))
                    .pluginPath(Recipes.pluginPath("debezium-jdbc"))
                    .environment("POSTGRES_PASSWORD", password)
                    .environment("WAREHOUSE_PASSWORD", password)
                    .environment("KINTONE_API_TOKEN", app.token()));
    BiConsumer<String, Map<String, String>> deploy =
        (file, changes) ->
            connectors.add(worker.connect().create(Recipes.connector(file).with(changes)));
    deploy.accept(
        "order-lines-debezium-source.json",
        Map.of(
            "database.hostname",
            LoopbackPorts.HOST,
            "database.port",
            Integer.toString(postgres.port())));
    deploy.accept("order-lines-kintone-sink.json", Map.of("kintone.base.url", kintone.baseUrl()));
    deploy.accept(
        "jdbc-kintone-source.json",
        Map.of(
            "kintone.base.url",
            kintone.baseUrl(),
            "kintone.daily.request.budget",
            "0",
            "poll.interval.ms",
            "300",
            "deletes.interval.ms",
            "1000"));
    deploy.accept(
        "jdbc-sink.json",
        Map.of(
            "connection.url",
            "jdbc:postgresql://" + LoopbackPorts.HOST + ":" + postgres.port() + "/postgres"));
  }

  private void awaitEqual() throws IOException {
    String copiedLines = Recipes.queryIn("recipe-jdbc.md");
    await()
        .untilAsserted(
            () -> {
              assertThat(rows(ORDERS + "warehouse.kintone_orders"))
                  .as("orders, seed " + SEED)
                  .isEqualTo(rows(ORDERS + "orders"));
              assertThat(rows(copiedLines)).as("lines, seed " + SEED).isEqualTo(rows(LINES));
              // The join above would hide the lines of a deleted order.
              assertThat(rows("SELECT count(*) FROM warehouse.kintone_orders_lines"))
                  .isEqualTo(rows("SELECT count(*) FROM order_lines"));
            });
  }

  /** The JDBC sink adds a table or a column only with its first message. */
  private ConditionFactory await() {
    return Recipes.awaitThrough(connectors.toArray(Connector[]::new))
        .ignoreExceptionsInstanceOf(SQLException.class);
  }

  /** The result's rows as sorted text, with numbers in one spelling. */
  private List<String> rows(String query) throws SQLException {
    List<String> rows = new ArrayList<>();
    try (ResultSet result = sql.executeQuery(query)) {
      while (result.next()) {
        StringJoiner row = new StringJoiner("|");
        for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
          Object value = result.getObject(column);
          row.add(
              value instanceof BigDecimal number
                  ? number.stripTrailingZeros().toPlainString()
                  : String.valueOf(value));
        }
        rows.add(row.toString());
      }
    }
    return rows.stream().sorted().toList();
  }
}
