package io.github.kintoneconnect.simulator;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The state of one app, guarded by its domain's lock. */
final class AppState {
  final long id;
  final String name;
  final long guestSpace;
  final boolean hiddenSeconds;
  final int searchLimit;
  final Instant createdAt;
  final RecordStore store;
  final UsageCounter usageCounter = new UsageCounter();
  final Map<String, Set<Permission>> permissionsByLogin = new HashMap<>();
  final PermissionRules permissions;
  FormDefinition form;
  @Nullable MaintenanceScope maintenance;
  boolean deleted;

  AppState(long id, AppSpec spec, Instant now, FileStore files) {
    permissions = new PermissionRules(files);
    this.id = id;
    name = spec.name;
    guestSpace = spec.guestSpace;
    hiddenSeconds = spec.hiddenSeconds;
    searchLimit = spec.searchLimit;
    createdAt = now;
    form = spec.form();
    store = new RecordStore(spec.searchLag);
    store.index(form);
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
