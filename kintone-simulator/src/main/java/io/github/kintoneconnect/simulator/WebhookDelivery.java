package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;

/**
 * Carries a domain's notifications to their receivers, with Kintone's losses and any injected ones.
 * Each gets one attempt.
 */
public final class WebhookDelivery {
  private static final int MAX_BYTES = 1024 * 1024;
  private static final Duration MINUTE = Duration.ofMinutes(1);

  private record Notification(Consumer<String> receiver, String body) {}

  private record Chance(double share, Random random) {
    boolean happens() {
      return random.nextDouble() < share;
    }
  }

  private final Clock clock;
  private final WebhookHttpSender sender = new WebhookHttpSender();
  private final Deque<Instant> sentInLastMinute = new ArrayDeque<>();
  private final List<Notification> held = new ArrayList<>();
  private final Queue<Notification> due = new ConcurrentLinkedQueue<>();
  private final AtomicLong accepted = new AtomicLong();
  private final AtomicLong failed = new AtomicLong();
  private int limitPerMinute = 60;
  private Chance loss = new Chance(0, new Random(0));
  private Chance repetition = new Chance(0, new Random(0));
  private Random order = new Random(0);
  private int window;
  private long fired;
  private long overRateLimit;
  private long tooLarge;
  private long lost;
  private long repeated;

  WebhookDelivery(Clock clock) {
    this.clock = clock;
  }

  /** Changes the 60 notifications that the domain sends in any minute of the simulator's clock. */
  public synchronized WebhookDelivery limitPerMinute(int notifications) {
    limitPerMinute = notifications;
    return this;
  }

  /** Drops this share of the notifications that Kintone would send. */
  public synchronized WebhookDelivery lose(double share, long seed) {
    loss = new Chance(share, new Random(seed));
    return this;
  }

  /** Sends this share of the notifications that are not lost twice, with the same body. */
  public synchronized WebhookDelivery repeat(double share, long seed) {
    repetition = new Chance(share, new Random(seed));
    return this;
  }

  /**
   * Holds back this many notifications, and sends a random one for each that is added. {@link
   * #flush} sends the rest.
   */
  public synchronized WebhookDelivery shuffle(int heldBack, long seed) {
    window = heldBack;
    order = new Random(seed);
    return this;
  }

  /** Sets whom {@code https} URLs are checked against, in place of the JVM's authorities. */
  public WebhookDelivery trust(SSLContext context) {
    sender.tls = context;
    return this;
  }

  /** Sends what is held back, and waits until every call so far is answered or has failed. */
  public WebhookCounts flush() {
    release(0);
    deliverDue();
    sender.awaitAnswers();
    return counts();
  }

  public synchronized WebhookCounts counts() {
    return new WebhookCounts(
        fired, overRateLimit, tooLarge, lost, repeated, accepted.get(), failed.get());
  }

  Consumer<String> receiverAt(URI url) {
    WebhookHttpSender.requireLoopback(url);
    return body ->
        sender.post(url, body, success -> (success ? accepted : failed).incrementAndGet());
  }

  Consumer<String> receiverOf(Consumer<String> listener) {
    return body -> {
      try {
        listener.accept(body);
        accepted.incrementAndGet();
      } catch (RuntimeException e) {
        // As with a receiver that answers 500, the edit stands.
        failed.incrementAndGet();
      }
    };
  }

  /** Runs under the domain's lock, once the event's transaction has succeeded. */
  synchronized void fire(WebhookBody event) {
    for (WebhookSubscription webhook : event.app().webhooks) {
      if (webhook.wants(event.event())) {
        fired++;
        admit(new Notification(webhook.receiver, event.json()));
      }
    }
    release(window);
  }

  /** Runs outside the domain's lock, so that a listener may call the simulator. */
  void deliverDue() {
    for (Notification next = due.poll(); next != null; next = due.poll()) {
      next.receiver().accept(next.body());
    }
  }

  void close() {
    sender.close();
  }

  private void admit(Notification notification) {
    Instant now = clock.instant();
    while (!sentInLastMinute.isEmpty() && !sentInLastMinute.getFirst().plus(MINUTE).isAfter(now)) {
      sentInLastMinute.removeFirst();
    }
    if (notification.body().getBytes(UTF_8).length > MAX_BYTES) {
      tooLarge++;
      return;
    }
    if (sentInLastMinute.size() >= limitPerMinute) {
      overRateLimit++;
      return;
    }
    sentInLastMinute.add(now);
    if (loss.happens()) {
      lost++;
      return;
    }
    held.add(notification);
    if (repetition.happens()) {
      repeated++;
      held.add(notification);
    }
  }

  private synchronized void release(int keep) {
    while (held.size() > keep) {
      due.add(held.remove(window == 0 ? 0 : order.nextInt(held.size())));
    }
  }
}
