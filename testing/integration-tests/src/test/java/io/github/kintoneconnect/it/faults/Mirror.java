package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;

/** An app, and the one that must end equal to it. */
record Mirror(SimulatedApp origin, SimulatedApp twin) {
  static Mirror create(KintoneSimulator kintone, String name) {
    return new Mirror(
        kintone.createApp(OrdersApp.spec(name)), kintone.createApp(OrdersApp.spec(name + "の写し")));
  }

  String topic() {
    return "kintone." + origin.id();
  }
}
