package io.github.kintoneconnect.simulator;

import java.net.URI;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/**
 * One app, from Java. Reads see the records that the API would: those that are committed and not
 * hidden.
 */
public final class SimulatedApp extends Editor {
  private static final int MAX_DIFFERENCES = 100;

  private final ApiToken token;

  SimulatedApp(DomainState domain, AppState app) {
    super(domain, app, AuthenticatedCaller.ADMINISTRATOR, Duration.ZERO, true);
    token = domain.accounts.addToken(app.id, Accounts.randomSecret(), Permission.values());
  }

  public long id() {
    return app.id;
  }

  public String name() {
    return app.name;
  }

  /** The value of the app's first API token, which starts with all permissions. */
  public String token() {
    return token.value();
  }

  /** The app's first API token, to revoke or restrict. */
  public ApiToken apiToken() {
    return token;
  }

  public ApiToken newToken(Permission... permissions) {
    return newToken(Accounts.randomSecret(), permissions);
  }

  /** Adds a token whose value is chosen. */
  public ApiToken newToken(String value, Permission... permissions) {
    return domain.accounts.addToken(app.id, value, permissions);
  }

  /** Restricts a user, who otherwise may do everything. */
  public void permit(String login, Permission... permissions) {
    domain.run(() -> app.permissionsByLogin.put(login, Set.copyOf(List.of(permissions))));
  }

  public FormEditor form() {
    return new FormEditor(domain, app);
  }

  public ProcessEditor process() {
    return new ProcessEditor(domain, app);
  }

  /** Posts these events, or with none all, to a loopback URL. */
  public WebhookSubscription addWebhook(URI url, WebhookEvent... events) {
    return domain.locked(
        () -> WebhookSubscription.add(app, domain.webhooks.receiverAt(url), events));
  }

  /**
   * Hands the bodies of these events, or with none all, to a listener. With one editing thread, it
   * has been called by the time the edit returns.
   */
  public WebhookSubscription addWebhook(Consumer<String> listener, WebhookEvent... events) {
    return domain.locked(
        () -> WebhookSubscription.add(app, domain.webhooks.receiverOf(listener), events));
  }

  /** A record's comments, oldest first. The record must exist. */
  public List<SimulatedComment> comments(long id) {
    return domain.locked(() -> app.comments.of(app.shown(id).id));
  }

  public PermissionEditor permissions() {
    return new PermissionEditor(domain, app);
  }

  /** Answers {@code GAIA_NO02} to reads and writes of records. Edits from Java still work. */
  public void startMaintenance() {
    startMaintenance(MaintenanceScope.RECORDS);
  }

  public void startMaintenance(MaintenanceScope scope) {
    domain.run(() -> app.maintenance = scope);
  }

  public void endMaintenance() {
    domain.run(() -> app.maintenance = null);
  }

  public int size() {
    return domain.locked(() -> (int) search("").count());
  }

  /** The ids in ascending order. */
  public List<Long> ids() {
    return domain.locked(
        () -> search("order by $id asc").all().stream().map(row -> row.id).toList());
  }

  /** All records, in ascending order of id. */
  public List<SimulatedRecord> records() {
    return records("order by $id asc");
  }

  /**
   * The records that match a query. Without {@code limit} or {@code offset}, that is all of them.
   */
  public List<SimulatedRecord> records(String query) {
    return domain.locked(
        () -> {
          QueryExecution search = search(query);
          return (search.isPaged() ? search.page() : search.all())
              .stream().map(this::view).toList();
        });
  }

  /** The record with this id, which must exist. */
  public SimulatedRecord record(long id) {
    return domain.locked(() -> view(app.shown(id)));
  }

  public boolean contains(long id) {
    return domain.locked(() -> app.store.shown(id) != null);
  }

  /** The record whose text or number field has this value. */
  public Optional<SimulatedRecord> find(String code, Object value) {
    String literal =
        value
            .toString()
            .replace("\\", "\\\\")
            .replace("\"", "\\\"")
            .replace("\t", "\\t")
            .replace("\n", "\\n");
    return records(code + " = \"" + literal + "\" order by $id asc limit 1").stream().findFirst();
  }

  /** Takes away the permission to view these records. To a query they look deleted. */
  public void hide(long... ids) {
    setHidden(ids, true);
  }

  public void unhide(long... ids) {
    setHidden(ids, false);
  }

  /** Leaves a gap in the ids, as deleted records do. */
  public void skipIds(long count) {
    domain.run(() -> app.store.takeIds(count));
  }

  /** Deletes the app: calls to it get {@code GAIA_AP01}. */
  public void deleteApp() {
    domain.run(() -> app.deleted = true);
  }

  public void restoreApp() {
    domain.run(() -> app.deleted = false);
  }

  public Usage usage() {
    return app.usageCounter.usage();
  }

  /** {@link Usage#countedRequests} for each UTC day of the simulator's clock. */
  public SortedMap<LocalDate, Long> requestsByDay() {
    return app.usageCounter.requestsByDay();
  }

  public void resetUsage() {
    app.usageCounter.reset();
  }

  /**
   * Compares {@link SimulatedRecord#writableValues} with another app's, pairing records by a key
   * field. Returns a line for each of the first 100 differences, so none when the apps agree.
   */
  public List<String> differencesFrom(
      SimulatedApp other, String keyField, String... ignoredFields) {
    return new AppComparison(this, other, keyField, Set.of(ignoredFields))
        .differences()
        .limit(MAX_DIFFERENCES)
        .toList();
  }

  @Override
  public String toString() {
    return "app " + app.id + " (" + app.name + ")";
  }

  private void setHidden(long[] ids, boolean hidden) {
    domain.run(() -> LongStream.of(ids).forEach(id -> app.store.hide(id, hidden)));
  }

  private QueryExecution search(String query) {
    return new QueryExecution(
        domain, AuthenticatedCaller.test(AuthenticatedCaller.ADMINISTRATOR), app, query);
  }

  private SimulatedRecord view(StoredRecord row) {
    return new SimulatedRecord(app.form, domain.files, row);
  }
}
