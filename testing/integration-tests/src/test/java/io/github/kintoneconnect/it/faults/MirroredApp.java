package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.util.List;

/** An app, and the one that must end equal to it. */
record MirroredApp(SimulatedApp origin, SimulatedApp twin, String topicPrefix) {
  static MirroredApp create(KintoneSimulator kintone, String name, String topicPrefix) {
    return new MirroredApp(
        kintone.createApp(OrdersApp.spec(name)),
        kintone.createApp(OrdersApp.spec(name + "の写し")),
        topicPrefix);
  }

  String topic() {
    return topicPrefix + "." + origin.id();
  }

  List<String> twinDifferences() {
    return origin.differencesFrom(twin, OrdersApp.KEY);
  }
}
