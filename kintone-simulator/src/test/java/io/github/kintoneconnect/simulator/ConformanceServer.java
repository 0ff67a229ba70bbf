package io.github.kintoneconnect.simulator;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;

/**
 * Serves the apps of {@code testing/conformance/}, printing them as one line of JSON, until its
 * input closes.
 */
final class ConformanceServer {
  private ConformanceServer() {}

  public static void main(String[] arguments) throws IOException {
    try (var kintone = KintoneSimulator.start()) {
      kintone.accounts().password("sales-01", "合言葉");
      SimulatedApp customers = EveryFieldApp.createCustomers(kintone);
      SimulatedApp orders = kintone.createApp(OrdersApp.spec("受注管理"));
      orders.seed(1200, OrdersApp.records(1));
      SimulatedApp every = kintone.createApp(EveryFieldApp.spec("Every field", customers));
      every.seed(60, EveryFieldApp.withFiles(EveryFieldApp.withLookups(EveryFieldApp.records(1))));
      AppSpec stock =
          AppSpec.named("Stock")
              .fields(
                  Field.text("sku").unique(), Field.number("qty").minValue(0), Field.file("files"));

      SimulatedApp requests =
          kintone.createApp(AppSpec.named("申請").space(4).statuses("未処理", "確認中", "完了"));
      requests
          .process()
          .action(ProcessAction.of("申請する", "未処理", "確認中").localized("en", "Submit"))
          .action("承認する", "確認中", "完了")
          .assignees("確認中", AssigneeType.ONE, ProcessEntity.user("sales-01"));
      Map<String, Object> description = new HashMap<>(Map.of("baseUrl", kintone.baseUrl()));
      Map.of(
              "customers",
              customers,
              "orders",
              orders,
              "ordersTwin",
              kintone.createApp(OrdersApp.spec("Twin")),
              "every",
              every,
              "everyTwin",
              kintone.createApp(EveryFieldApp.spec("Twin", customers)),
              "stock",
              kintone.createApp(stock),
              "requests",
              requests,
              "guest",
              kintone.createApp(stock.guestSpace(7)))
          .forEach(
              (name, app) -> description.put(name, Map.of("id", app.id(), "token", app.token())));
      System.out.println(new ObjectMapper().writeValueAsString(description));
      System.in.transferTo(OutputStream.nullOutputStream());
    }
  }
}
