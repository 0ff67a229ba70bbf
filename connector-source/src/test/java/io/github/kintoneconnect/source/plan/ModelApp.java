package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.scan.RecordVersion;
import io.github.kintoneconnect.source.scan.ScanPage;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An app as a map, with minute stamps, late commits, backdated inserts, a filter and permissions.
 */
final class ModelApp {
  static final int PAGE = 5;
  static final Duration LAG = Duration.ofMinutes(2);

  private record Version(RecordVersion version, boolean matches) {}

  private record Commit(Version version, Instant at) {}

  private final TreeMap<Long, Version> records = new TreeMap<>();
  private final Map<Long, Commit> uncommitted = new TreeMap<>();
  private final Set<Long> hidden = new HashSet<>();
  private final Random random;
  private long lastId;

  /** The records that were out of sight at some time since the test last removed them from here. */
  final Set<Long> lapsed = new HashSet<>();

  final Set<Long> everHidden = new HashSet<>();
  Instant now = Instant.parse("2026-04-01T00:00:00Z");

  ModelApp(Random random) {
    this.random = random;
  }

  void pass(Duration time) {
    now = now.plus(time);
    for (Commit commit : List.copyOf(uncommitted.values())) {
      if (!commit.at().isAfter(now)) {
        long id = commit.version().version().id();
        uncommitted.remove(id);
        records.put(id, commit.version());
        if (!commit.version().matches()) {
          lapsed.add(id);
        }
      }
    }
  }

  void insert(boolean mayBeLateAndBackdated, boolean matches) {
    lastId += random.nextInt(10) == 0 ? 4 : 1;
    boolean backdated = random.nextInt(4) == 0;
    Instant version =
        backdated ? now.minusSeconds(random.nextInt(random.nextBoolean() ? 400 : 4_000_000)) : now;
    write(lastId, 1, version, matches, !backdated || mayBeLateAndBackdated);
  }

  void edit(boolean matches) {
    pick()
        .filter(id -> !hidden.contains(id))
        .ifPresent(id -> write(id, records.get(id).version().revision() + 1, now, matches, true));
  }

  void delete() {
    pick()
        .ifPresent(
            id -> {
              records.remove(id);
              lapsed.add(id);
            });
  }

  /**
   * Hides or shows a record. An edit that is hidden before it is read is beyond any reader, so it
   * asks first.
   */
  void togglePermission(Predicate<RecordVersion> wasRead) {
    pick()
        .ifPresent(
            id -> {
              if (!hidden.remove(id) && wasRead.test(records.get(id).version())) {
                hidden.add(id);
                everHidden.add(id);
                lapsed.add(id);
              }
            });
  }

  Map<Long, Long> revisions() {
    return visible().collect(Collectors.toMap(RecordVersion::id, RecordVersion::revision));
  }

  ScanPage answer(ReadRequest request) {
    List<RecordVersion> matches =
        new ArrayList<>(visible().filter(version -> selects(request, version)).toList());
    if (request instanceof ReadRequest.CountIds) {
      Collections.reverse(matches);
    }
    return new ScanPage(
        matches.stream().limit(PAGE).toList(),
        matches.size(),
        now.truncatedTo(ChronoUnit.SECONDS),
        now.plusSeconds(1));
  }

  private static boolean selects(ReadRequest request, RecordVersion version) {
    if (request instanceof ReadRequest.ChangesPage changes) {
      return version.id() > changes.afterId()
          && (version.id() > changes.knownId() || !version.updated().isBefore(changes.since()));
    }
    if (request instanceof ReadRequest.CountIds count) {
      return version.id() > count.range().after() && version.id() <= count.range().upTo();
    }
    return request instanceof ReadRequest.RecordsById fetch
        ? fetch.ids().contains(version.id())
        : version.id() > ((ReadRequest.SnapshotPage) request).afterId();
  }

  private Stream<RecordVersion> visible() {
    return records.values().stream()
        .filter(Version::matches)
        .map(Version::version)
        .filter(version -> !hidden.contains(version.id()));
  }

  private void write(long id, long revision, Instant version, boolean matches, boolean mayBeLate) {
    long delay = mayBeLate && random.nextInt(3) == 0 ? random.nextLong(LAG.toSeconds() + 1) : 0;
    uncommitted.put(
        id,
        new Commit(
            new Version(
                new RecordVersion(id, revision, version.truncatedTo(ChronoUnit.MINUTES)), matches),
            now.plusSeconds(delay)));
    pass(Duration.ZERO);
  }

  private Optional<Long> pick() {
    return Optional.ofNullable(records.ceilingKey(random.nextLong(lastId + 1)))
        .filter(id -> !uncommitted.containsKey(id));
  }
}
