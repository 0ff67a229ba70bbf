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
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.postgresql.util.PSQLException;

/** docs/recipe-history.md, with Debezium's JDBC sink and a real PostgreSQL. */
@ClusterTest
class HistoryRecipeIT {
  private static final String PASSWORD = "password-of-history";

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp app = kintone.createApp(OrdersApp.spec("受注管理").id(1));
  private final List<String> saved = new ArrayList<>();
  private Connection database;
  private Connector source;
  private Connector sink;

  @Test
  void theTableKeepsEveryRevisionAndDeletionOnce(TestCluster cluster)
      throws IOException, SQLException {
    app.seed(20, OrdersApp.records(1));
    saved.addAll(currentRecords());
    try (Postgres postgres = new Postgres();
        Connection connection = postgres.connect()) {
      database = connection;
      deploy(cluster, postgres);
      awaitHistory();
      save(7, Map.of(OrdersApp.NOTE, "一回目 🍣"));
      List<String> earlierRecords = currentRecords();
      LocalDateTime earlier = LocalDateTime.now(ZoneOffset.UTC);

      save(7, Map.of(OrdersApp.NOTE, "二回目"));
      app.form().add(Field.text("伝票番号"));
      save(8, Map.of("伝票番号", "D-1"));
      app.delete(7);
      saved.add("7 deleted");
      awaitHistory();

      sink.stop();
      sink.resetOffsets();
      sink.resume();
      save(9, Map.of(OrdersApp.NOTE, "再送のあと"));

      assertThat(rows(recordsAt(earlier))).containsExactlyElementsOf(earlierRecords);
      assertThat(rows(recordsAt(LocalDateTime.now(ZoneOffset.UTC))))
          .containsExactlyElementsOf(currentRecords());
      assertThat(rows("SELECT * FROM order_history WHERE \"伝票番号\" = 'D-1'"))
          .containsExactly(describe(app.record(8)));
      assertThat(rows("SELECT * FROM order_history WHERE _id = 1 AND \"明細\"::jsonb -> 0 ? '商品名'"))
          .containsExactly(describe(app.record(1)));
    }
  }

  private void save(long id, Map<String, ?> values) {
    app.update(id, values);
    saved.add(describe(app.record(id)));
    awaitHistory();
  }

  private void awaitHistory() {
    Recipes.awaitThrough(source, sink)
        .ignoreException(PSQLException.class)
        .untilAsserted(
            () ->
                assertThat(rows("SELECT * FROM order_history"))
                    .containsExactlyInAnyOrderElementsOf(saved));
  }

  private static String recordsAt(LocalDateTime time) throws IOException {
    return Recipes.queryIn("recipe-history.md").replace("2026-04-30 15:00:00", time.toString());
  }

  private List<String> currentRecords() {
    return app.records().stream().map(HistoryRecipeIT::describe).toList();
  }

  private static String describe(SimulatedRecord record) {
    return record.id() + "@" + record.revision() + " " + record.text(OrdersApp.NOTE);
  }

  private List<String> rows(String query) throws SQLException {
    List<String> rows = new ArrayList<>();
    try (Statement statement = database.createStatement();
        ResultSet row = statement.executeQuery(query)) {
      while (row.next()) {
        rows.add(
            row.getLong("_id")
                + (row.getBoolean("_deleted")
                    ? " deleted"
                    : "@" + row.getLong("_revision") + " " + row.getString(OrdersApp.NOTE)));
      }
    }
    return rows;
  }

  private void deploy(TestCluster cluster, Postgres postgres) throws SQLException {
    try (Statement statement = database.createStatement()) {
      statement.execute("CREATE ROLE history LOGIN PASSWORD '" + PASSWORD + "'");
      statement.execute("GRANT CREATE ON SCHEMA public TO history");
    }
    Worker worker =
        cluster.startWorker(
            options ->
                options
                    .pluginPath(Recipes.pluginPath("debezium-jdbc"))
                    .jvmFlag("-Duser.timezone=Asia/Tokyo")
                    .environment("KINTONE_API_TOKEN", app.token())
                    .environment("POSTGRES_PASSWORD", PASSWORD));
    String prefix = cluster.name("history");
    source =
        worker
            .connect()
            .create(
                Recipes.connector("history-kintone-source.json")
                    .named(cluster.name("source"))
                    .with(
                        Map.of(
                            "kintone.base.url", kintone.baseUrl(),
                            "kintone.daily.request.budget", "0",
                            "topic.prefix", prefix,
                            "poll.interval.ms", "200",
                            "deletes.interval.ms", "500")));
    String url = "jdbc:postgresql://" + LoopbackPorts.HOST + ":" + postgres.port() + "/postgres";
    sink =
        worker
            .connect()
            .create(
                Recipes.connector("history-jdbc-sink.json")
                    .named(cluster.name("sink"))
                    .with(Map.of("topics", prefix + ".1", "connection.url", url)));
  }
}
