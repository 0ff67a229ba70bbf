package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.TopicRoutes;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.connect.sink.SinkRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds each message's route, and says in the log where each new topic goes. */
final class EventRouter {
  private static final Logger LOG = LoggerFactory.getLogger(EventRouter.class);

  /** A transform can make a topic's name from data, which would fill the log and the heap. */
  private static final int MAX_LOGGED_TOPICS = 1_000;

  private final TopicRoutes routes;
  private final Set<String> loggedTopics = new HashSet<>();

  EventRouter(TopicRoutes routes) {
    this.routes = routes;
  }

  TopicRoute routeOf(SinkRecord record) {
    TopicRoute route = routes.of(record.topic(), record.originalTopic());
    if (loggedTopics.size() < MAX_LOGGED_TOPICS
        && loggedTopics.add(
            Objects.equals(record.topic(), record.originalTopic())
                ? record.topic()
                : record.originalTopic() + " " + record.topic())) {
      String topic = UserText.oneLine(String.valueOf(record.topic()));
      if (routes.fallsBack(record.topic(), record.originalTopic())) {
        LOG.warn(
            "The topic {} has no app of its own, so its events go to app {}, the one in kintone.app. If they belong elsewhere, set kintone.topic.{}.app, and check how the other routes spell their topics.",
            topic,
            route.app().id(),
            topic);
      } else {
        LOG.info("Events of the topic {} go to app {}.", topic, route.app().id());
      }
    }
    return route;
  }
}
