package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.TopicRoutes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.sink.SinkTaskContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Pauses the partitions whose events would go into a full buffer, or behind too many that wait, and
 * resumes them afterwards.
 */
final class PartitionPauser {
  private static final Logger LOG = LoggerFactory.getLogger(PartitionPauser.class);

  private final SinkTaskContext context;
  private final TopicRoutes routes;
  private final Function<TopicRoute, RouteQueue> queues;

  /** Connect remembers a pause across a rebalance, so a revoked partition stays in here. */
  private final Set<TopicPartition> paused = new HashSet<>();

  PartitionPauser(
      SinkTaskContext context, TopicRoutes routes, Function<TopicRoute, RouteQueue> queues) {
    this.context = context;
    this.routes = routes;
    this.queues = queues;
  }

  /** Pauses whole topics: each partition left running could add another poll to a full buffer. */
  void update() {
    Set<String> fullTopics =
        routes.all().stream()
            .map(queues)
            .filter(RouteQueue::isFull)
            .flatMap(RouteQueue::topics)
            .collect(Collectors.toSet());
    Set<TopicPartition> waiting =
        routes.all().stream()
            .map(queues)
            .flatMap(queue -> queue.waiting().partitionsToPause().stream())
            .collect(Collectors.toSet());
    Set<TopicPartition> assigned = context.assignment();
    Set<TopicPartition> full =
        assigned.stream()
            .filter(
                partition ->
                    waiting.contains(partition)
                        || fullTopics.contains(partition.topic())
                        || goesToFullBuffer(partition))
            .collect(Collectors.toSet());
    List<TopicPartition> toResume =
        paused.stream()
            .filter(partition -> assigned.contains(partition) && !full.contains(partition))
            .toList();
    if (!toResume.isEmpty()) {
      context.resume(toResume.toArray(TopicPartition[]::new));
      toResume.forEach(paused::remove);
      LOG.debug("Resumed {}: the buffer has room again.", toResume);
    }
    // Whether a partition is still paused after a rebalance depends on the kind of rebalance.
    if (!full.isEmpty()) {
      context.pause(full.toArray(TopicPartition[]::new));
      if (paused.addAll(full)) {
        LOG.debug("Paused {}: the buffer is full.", full);
      }
    }
  }

  private boolean goesToFullBuffer(TopicPartition partition) {
    return routes.foreseen(partition.topic()).map(queues).filter(RouteQueue::isFull).isPresent();
  }
}
