package io.github.kintoneconnect.it.systems;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;

/** The recipe's PostgreSQL table. */
final class OrdersTable implements AutoCloseable {
  /** What the app should hold, worked out by PostgreSQL and not by the sink's rules. */
  private static final String AS_KINTONE =
      """
      SELECT order_no, jsonb_build_object(
        '受注番号', order_no,
        '顧客名', customer,
        '受注日', ordered_on,
        '納品予定日時', to_char(deliver_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI":00Z"'),
        '明細', coalesce(items, '[]'),
        '備考', note,
        '配送オプション', ARRAY(SELECT unnest(配送オプション) ORDER BY 1),
        '送料', 送料,
        '為替レート', 為替レート,
        '出荷日時', to_char(出荷日時 - interval '9 hours', 'YYYY-MM-DD"T"HH24:MI":00Z"'),
        '受付時刻', to_char(受付時刻, 'HH24:MI'))
      FROM orders
      """;

  private final Connection connection;

  OrdersTable(Postgres postgres) throws SQLException, IOException {
    connection = postgres.connect();
    execute(Recipes.sql("postgres-orders.sql"));
  }

  /** Runs the statements in one transaction. */
  void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  /** How many values are stored out of line. */
  int toastedValues() throws SQLException {
    String toast =
        single("SELECT reltoastrelid::regclass FROM pg_class WHERE oid = 'orders'::regclass");
    return Integer.parseInt(single("SELECT count(DISTINCT chunk_id) FROM " + toast));
  }

  /** The app has the same keys, and the same value in each field that has a column. */
  void assertEqualTo(SimulatedApp app) throws SQLException {
    Map<String, Object> rows = new HashMap<>();
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(AS_KINTONE)) {
      while (result.next()) {
        rows.put(result.getString(1), Values.parse(result.getString(2)));
      }
    }
    Map<String, SimulatedRecord> records = new HashMap<>();
    app.records().forEach(record -> records.put(record.text(OrdersApp.KEY), record));
    assertThat(records.keySet()).isEqualTo(rows.keySet());
    records.forEach(
        (key, record) -> {
          Map<String, Object> fields = new HashMap<>(record.writableValues());
          fields.remove(OrdersApp.STATE);
          fields.remove("担当者");
          Values.assertSame(rows.get(key), fields, key);
        });
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }

  private String single(String query) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(query)) {
      assertThat(result.next()).as(query).isTrue();
      return result.getString(1);
    }
  }
}
