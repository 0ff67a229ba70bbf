package io.github.kintoneconnect.simulator;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Counts wrong passwords by login name, and locks an account after too many in a row. */
final class FailedLogins {
  private final Map<String, Integer> total = new HashMap<>();
  private final Map<String, Integer> inARow = new HashMap<>();
  private final Set<String> locked = new HashSet<>();
  private int limit = 10;

  /** Counts one attempt, and tells whether it succeeds. A locked account never does. */
  synchronized boolean attempt(String login, boolean rightPassword) {
    if (rightPassword && !locked.contains(login)) {
      inARow.remove(login);
      return true;
    }
    total.merge(login, 1, Integer::sum);
    if (inARow.merge(login, 1, Integer::sum) >= limit) {
      locked.add(login);
    }
    return false;
  }

  synchronized int count(String login) {
    return total.getOrDefault(login, 0);
  }

  synchronized boolean isLocked(String login) {
    return locked.contains(login);
  }

  synchronized void unlock(String login) {
    locked.remove(login);
    inARow.remove(login);
  }

  synchronized void lockAfter(int failures) {
    limit = failures;
  }
}
