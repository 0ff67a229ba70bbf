package io.github.kintoneconnect.it.harness;

import java.nio.file.Path;

/** The broker that tests share. The Maven build names the implementation. */
interface SharedBroker extends AutoCloseable {
  /** Starts the broker and returns its address. */
  String start(Path directory);

  @Override
  void close();

  static SharedBroker configured() {
    String name = System.getProperty("broker.class", ChildProcessBroker.class.getName());
    try {
      return Class.forName(name)
          .asSubclass(SharedBroker.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot create the broker " + name, e);
    }
  }
}
