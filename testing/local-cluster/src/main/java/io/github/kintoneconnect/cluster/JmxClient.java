package io.github.kintoneconnect.cluster;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.management.Attribute;
import javax.management.JMException;
import javax.management.MBeanFeatureInfo;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;
import javax.management.remote.JMXConnector;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXServiceURL;

/** Reads a worker's MBeans. */
public final class JmxClient {
  private final String address;

  JmxClient(String address) {
    this.address = address;
  }

  /** The names that match a pattern such as {@code kafka.connect:*}, sorted. */
  public List<String> names(String pattern) {
    return read(
        pattern,
        (server, name) ->
            server.queryNames(name, null).stream().map(ObjectName::toString).sorted().toList());
  }

  /** Every readable attribute of one MBean. */
  public Map<String, Object> attributes(String objectName) {
    return read(
        objectName,
        (server, name) -> {
          String[] attributes =
              Arrays.stream(server.getMBeanInfo(name).getAttributes())
                  .map(MBeanFeatureInfo::getName)
                  .toArray(String[]::new);
          Map<String, Object> values = new TreeMap<>();
          for (Attribute attribute : server.getAttributes(name, attributes).asList()) {
            values.put(attribute.getName(), attribute.getValue());
          }
          return values;
        });
  }

  public Object attribute(String objectName, String attribute) {
    return read(objectName, (server, name) -> server.getAttribute(name, attribute));
  }

  /** Collects all garbage, and returns the bytes that survived. */
  public long liveHeapBytes() {
    return read(
        ManagementFactory.MEMORY_MXBEAN_NAME,
        (server, name) -> {
          server.invoke(name, "gc", null, null);
          // The heap's present usage would include what was allocated since.
          return ManagementFactory.getPlatformMXBeans(server, MemoryPoolMXBean.class).stream()
              .filter(pool -> pool.getType() == MemoryType.HEAP)
              .mapToLong(pool -> pool.getCollectionUsage().getUsed())
              .sum();
        });
  }

  @SuppressWarnings("BanJNDI") // The address is an RMI stub from our own child, not a JNDI name.
  private <T> T read(String objectName, Query<T> query) {
    try (JMXConnector connector = JMXConnectorFactory.connect(new JMXServiceURL(address))) {
      return query.run(connector.getMBeanServerConnection(), new ObjectName(objectName));
    } catch (IOException | JMException e) {
      throw new ClusterException("Cannot read the MBean " + objectName + ": " + e, e);
    }
  }

  private interface Query<T> {
    T run(MBeanServerConnection server, ObjectName name) throws IOException, JMException;
  }
}
