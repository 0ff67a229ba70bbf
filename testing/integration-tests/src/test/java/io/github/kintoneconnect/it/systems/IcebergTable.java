package io.github.kintoneconnect.it.systems;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.Schema;
import org.apache.iceberg.data.IcebergGenerics;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.hadoop.HadoopTables;
import org.apache.iceberg.io.CloseableIterable;

/** The recipe's table in a warehouse on local disk, through Iceberg's own reader. */
final class IcebergTable {
  private final HadoopTables tables = new HadoopTables(new Configuration());
  private final String location;

  IcebergTable(Path warehouse) {
    location = warehouse.resolve("kintone/orders").toString();
  }

  Schema schema() {
    return tables.load(location).schema();
  }

  /** All appended rows, with structs as maps. There are none until the sink creates the table. */
  List<Map<String, Object>> history() throws IOException {
    List<Map<String, Object>> rows = new ArrayList<>();
    if (tables.exists(location)) {
      try (CloseableIterable<Record> records =
          IcebergGenerics.read(tables.load(location)).build()) {
        records.forEach(record -> rows.add(columns(record)));
      }
    }
    return rows;
  }

  /** The rows that the recipe's query picks. Iceberg has no SQL engine, so H2 runs it. */
  List<Map<String, Object>> currentRows() throws IOException, SQLException {
    List<Map<String, Object>> history = history();
    try (Connection h2 = DriverManager.getConnection("jdbc:h2:mem:");
        Statement statement = h2.createStatement()) {
      statement.execute("CREATE SCHEMA kintone");
      statement.execute(
          "CREATE TABLE kintone.orders (place int, _id bigint, _revision bigint, _offset bigint, _deleted boolean)");
      try (PreparedStatement insert =
          h2.prepareStatement("INSERT INTO kintone.orders VALUES (?, ?, ?, ?, ?)")) {
        for (int place = 0; place < history.size(); place++) {
          Map<String, Object> row = history.get(place);
          insert.setInt(1, place);
          insert.setObject(2, row.get("_id"));
          insert.setObject(3, row.get("_revision"));
          insert.setObject(4, row.get("_offset"));
          insert.setObject(5, row.get("_deleted"));
          insert.execute();
        }
      }
      List<Map<String, Object>> current = new ArrayList<>();
      try (ResultSet result = statement.executeQuery(Recipes.queryIn("recipe-iceberg.md"))) {
        while (result.next()) {
          current.add(history.get(result.getInt("place")));
        }
      }
      return current;
    }
  }

  private static Map<String, Object> columns(Record record) {
    Map<String, Object> columns = new HashMap<>();
    record
        .struct()
        .fields()
        .forEach(field -> columns.put(field.name(), plain(record.getField(field.name()))));
    return columns;
  }

  private static Object plain(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().map(IcebergTable::plain).toList();
    }
    return value instanceof Record struct ? columns(struct) : value;
  }
}
