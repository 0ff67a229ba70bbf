package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;

/** An app, and the one that must end equal to it. */
record MirroredApp(SimulatedApp origin, SimulatedApp twin) {
  static MirroredApp create(KintoneSimulator kintone, String name) {
    return new MirroredApp(
        kintone.createApp(OrdersApp.spec(name)), kintone.createApp(OrdersApp.spec(name + "の写し")));
  }

  String topic() {
    return "kintone." + origin.id();
  }
}
