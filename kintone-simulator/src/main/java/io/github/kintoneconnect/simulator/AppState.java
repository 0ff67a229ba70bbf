package io.github.kintoneconnect.simulator;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** The state of one app, guarded by its domain's lock. */
final class AppState {
  final long id;
  final String name;
  final long guestSpace;

  /** The space, guest or not, or 0. */
  final long space;

  final boolean hiddenSeconds;
  final int searchLimit;
  final Instant createdAt;
  final RecordStore store;
  final UsageCounter usageCounter = new UsageCounter();
  final Map<String, Set<Permission>> permissionsByLogin = new HashMap<>();
  final PermissionRules permissions;
  final List<WebhookSubscription> webhooks = new CopyOnWriteArrayList<>();
  final CommentStore comments = new CommentStore();
  final StoredProcessSettings process = new StoredProcessSettings();
  FormDefinition form;
  @Nullable MaintenanceScope maintenance;
  boolean deleted;

  AppState(long id, AppSpec spec, Instant now, FileStore files) {
    permissions = new PermissionRules(files);
    this.id = id;
    name = spec.name;
    guestSpace = spec.guestSpace;
    space = guestSpace == 0 ? spec.space : guestSpace;
    hiddenSeconds = spec.hiddenSeconds;
    searchLimit = spec.searchLimit;
    createdAt = now;
    form = spec.form();
    store = new RecordStore(spec.searchLag);
    store.index(form);
    process.noteStatuses(form);
  }

  void refuseRecordCallInMaintenance() {
    if (maintenance != null) {
      throw ErrorCode.GAIA_NO02.refusal();
    }
  }

  void refuseFormCallInMaintenance() {
    if (maintenance == MaintenanceScope.RECORDS_AND_FORM) {
      throw ErrorCode.GAIA_NO02.refusal();
    }
  }

  /** A created or updated time as queries compare it. */
  long comparable(long epochSecond) {
    return hiddenSeconds ? epochSecond : ScalarFormats.startOfMinute(epochSecond);
  }

  /** The latest version of a record, for a write. */
  StoredRecord existing(long recordId) {
    StoredRecord row = store.latest(recordId);
    if (row == null) {
      throw ErrorCode.GAIA_RE01.refusal(recordId);
    }
    return row;
  }

  /** The committed version of a record, for a read. */
  StoredRecord shown(long recordId) {
    StoredRecord row = store.shown(recordId);
    if (row == null) {
      throw store.isHidden(recordId)
          ? ErrorCode.CB_NO02.refusal()
          : ErrorCode.GAIA_RE01.refusal(recordId);
    }
    return row;
  }
}
