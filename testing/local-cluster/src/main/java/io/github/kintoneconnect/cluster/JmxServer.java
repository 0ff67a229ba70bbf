package io.github.kintoneconnect.cluster;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.rmi.server.RMIServerSocketFactory;
import java.util.Map;
import javax.management.remote.JMXConnectorServer;
import javax.management.remote.JMXConnectorServerFactory;
import javax.management.remote.JMXServiceURL;
import javax.management.remote.rmi.RMIConnectorServer;

/** Serves a child's MBeans on loopback. The JDK's own local agent listens on every interface. */
final class JmxServer {
  /** Relative to the child's working directory. */
  static final String ADDRESS_FILE = "jmx-address";

  private JmxServer() {}

  static void start(Path addressFile) throws IOException {
    System.setProperty("java.rmi.server.hostname", LoopbackPorts.HOST);
    RMIServerSocketFactory loopback = LoopbackPorts::listen;
    JMXConnectorServer server =
        JMXConnectorServerFactory.newJMXConnectorServer(
            new JMXServiceURL("rmi", LoopbackPorts.HOST, 0),
            Map.of(RMIConnectorServer.RMI_SERVER_SOCKET_FACTORY_ATTRIBUTE, loopback),
            ManagementFactory.getPlatformMBeanServer());
    server.start();
    Path draft = Files.writeString(Path.of(addressFile + ".tmp"), server.getAddress().toString());
    Files.move(draft, addressFile, StandardCopyOption.ATOMIC_MOVE);
  }
}
