package io.github.kintoneconnect.source.discovery;

import io.github.kintoneconnect.client.AppAccess;
import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.listing.ListedApp;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.source.config.DiscoveredApp;
import io.github.kintoneconnect.source.config.DiscoveryConfig;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the set of apps that {@code kintone.apps=*} stands for. An app never leaves it for being
 * absent from a list: Kintone must refuse a call to the app itself. One thread uses it at a time.
 */
public final class AppDiscovery {
  private static final Logger LOG = LoggerFactory.getLogger(AppDiscovery.class);

  private final DiscoveryConfig config;
  private final KintoneClient client;
  private final Map<Long, Boolean> isGuestSpace = new ConcurrentHashMap<>();
  private final Set<Long> withoutViewPermission = ConcurrentHashMap.newKeySet();
  private SortedMap<Long, VisibleApp> known = new TreeMap<>();

  /** An app as it was listed, and how it is called. */
  public record VisibleApp(ListedApp listed, DiscoveredApp app) {}

  public AppDiscovery(DiscoveryConfig config, KintoneClient client) {
    this.config = config;
    this.client = client;
  }

  /**
   * Lists the apps, and returns those to read in the order of their ids.
   *
   * @throws KintoneException if the list cannot be read, which leaves the set as it was
   */
  public List<VisibleApp> refresh() {
    SortedMap<Long, ListedApp> listed = list();
    SortedMap<Long, VisibleApp> next = new TreeMap<>();
    List<VisibleApp> unlisted =
        known.values().stream().filter(it -> !listed.containsKey(it.listed().id())).toList();
    ParallelCalls.map(unlisted, it -> Optional.of(it).filter(this::stillExists)).stream()
        .flatMap(Optional::stream)
        .forEach(it -> next.put(it.app().id(), it));
    visible(listed.values().stream().filter(config::selects).toList())
        .forEach(it -> next.put(it.app().id(), it));
    known = next;
    return List.copyOf(next.values());
  }

  /** Every app that Kintone lists for the user, whatever the settings select. */
  public SortedMap<Long, ListedApp> list() {
    return new AppListReader(client, config.credentials()).read(known.isEmpty());
  }

  /** Those of the apps whose records the user may view. Each new app costs a request. */
  public List<VisibleApp> visible(List<ListedApp> apps) {
    AtomicBoolean outage = new AtomicBoolean();
    return ParallelCalls.map(apps, app -> visible(app, outage)).stream()
        .flatMap(Optional::stream)
        .toList();
  }

  private Optional<VisibleApp> visible(ListedApp listed, AtomicBoolean outage) {
    VisibleApp before = known.get(listed.id());
    if (before != null && Objects.equals(before.listed().space(), listed.space())) {
      return Optional.of(new VisibleApp(listed, before.app()));
    }
    try {
      DiscoveredApp app = new DiscoveredApp(listed.id(), guestSpaceOf(listed));
      if (!outage.get()) {
        requireViewPermission(app, outage);
      }
      withoutViewPermission.remove(listed.id());
      return Optional.of(new VisibleApp(listed, app));
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.MAINTENANCE) {
        // It could not be read now anyway, and must not hold up the other apps.
        LOG.info("App {} is left to a later listing. {}", listed.id(), e.getMessage());
        return Optional.empty();
      }
      if (!isOutOfSight(e)) {
        throw e;
      }
      // The list also has the apps to which the user may only add records.
      if (withoutViewPermission.add(listed.id())) {
        LOG.info(
            "App {} is listed, but is not read until the user may view its records. {}",
            listed.id(),
            e.getMessage());
      }
      return Optional.empty();
    }
  }

  /** Any other failure is left to the app's task, which retries it or explains it. */
  private void requireViewPermission(DiscoveredApp app, AtomicBoolean outage) {
    try {
      open(app).records(Query.where(null).limitedTo(1).idsOnly());
    } catch (KintoneException e) {
      if (isOutOfSight(e)) {
        throw e;
      }
      LOG.debug("App {} is taken without a trial read. {}", app.id(), e.getMessage());
      if (e.reason() == FailureReason.OUTAGE || e.reason() == FailureReason.BUSY) {
        outage.set(true);
      }
    }
  }

  /**
   * The list does not mark guest spaces. Their apps refuse the plain path with a code that does.
   */
  private @Nullable Long guestSpaceOf(ListedApp app) {
    Long space = app.space();
    return space != null
            && isGuestSpace.computeIfAbsent(space, unused -> refusesPlainPath(app.id()))
        ? space
        : null;
  }

  private boolean refusesPlainPath(long app) {
    try {
      client.app(new AppAccess(app, null, config.credentials()), call -> {}).name();
      return false;
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.GUEST_SPACE) {
        return true;
      }
      throw e;
    }
  }

  private boolean stillExists(VisibleApp unlisted) {
    long id = unlisted.app().id();
    try {
      open(unlisted.app()).records(Query.where(null).limitedTo(1).idsOnly());
      LOG.debug("App {} was not in the list, but it answers, so it stays.", id);
      return true;
    } catch (KintoneException e) {
      if (isOutOfSight(e)) {
        LOG.warn(
            "App {} is deleted or no longer visible, and is not read any more. Its topic and offset stay, and its records get no tombstones. {}",
            id,
            e.getMessage());
        return false;
      }
      LOG.debug(
          "App {} was not in the list, and stays until that is explained. {}", id, e.getMessage());
      return true;
    }
  }

  /** Whether a failure says that the app is deleted, or that the user may not view it. */
  public static boolean isOutOfSight(RuntimeException failure) {
    return failure instanceof KintoneException refusal
        && (refusal.reason() == FailureReason.NO_SUCH_APP
            || refusal.reason() == FailureReason.PERMISSION);
  }

  private KintoneApp open(DiscoveredApp app) {
    return client.app(config.access(app).access(), call -> {});
  }
}
