package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExampleConfigsTest extends CliTestBase {
  private static final Path FOLDER = Path.of("../config-examples");

  @AutoClose
  private final ServerSocket silentBroker =
      new ServerSocket(0, 1, InetAddress.getLoopbackAddress());

  ExampleConfigsTest() throws IOException {}

  static Stream<String> examples() {
    return Stream.of(FOLDER.toFile().list()).filter(name -> name.endsWith(".json")).sorted();
  }

  @ParameterizedTest
  @MethodSource("examples")
  void theExamplePassesCheckWithoutAWarning(String example) throws IOException {
    SimulatedApp second = kintone.createApp(OrdersApp.spec("支店").id(2).statuses("未処理", "完了"));
    second.process().action("完了する", "未処理", "完了");
    SimulatedApp guest = kintone.createApp(OrdersApp.spec("共有").id(3).guestSpace(5));
    List.of(orders, second).forEach(app -> app.form().add(Field.text("同期")));
    SimulatedApp invoices =
        kintone.createApp(
            AppSpec.named("請求")
                .id(7)
                .fields(
                    Field.lookup("受注", orders, OrdersApp.KEY).copying(OrdersApp.CUSTOMER, "請求先"),
                    Field.text("請求先")));
    environment.put("KINTONE_INVOICES_TOKEN", invoices.token());
    environment.put("KINTONE_SECOND_TOKEN", second.token());
    environment.put("KINTONE_GUEST_TOKEN", guest.token());
    environment.put("KAFKA_BOOTSTRAP_SERVERS", "127.0.0.1:" + silentBroker.getLocalPort());
    environment.put("KINTONE_WEBHOOK_SECRET", "0123456789abcdef");
    kintone.accounts().password("sales-01", "s3cret");
    String secrets = file("username=sales-01\npassword=s3cret").replace('\\', '/');

    Result result =
        runWithInput(
            Files.readString(FOLDER.resolve(example))
                .replace("https://example.cybozu.com", kintone.baseUrl())
                .replace("/etc/kafka/secrets/kintone.properties", secrets),
            "check",
            "-");

    // SignalsIT checks signal topics on a real broker.
    assertThat(result.out().replace("Warning: signal.topics: Cannot read the signal topics", ""))
        .as(result.err())
        .contains("is valid")
        .doesNotContain("Warning");
  }
}
