package io.github.kintoneconnect.simulator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Who is in which group or organization, and whom the users' profiles name. */
final class Memberships {
  private record Unit(FieldType type, String code) {}

  private record ProfileItem(String login, String code) {}

  private final Map<Unit, Set<String>> members = new HashMap<>();
  private final Map<String, String> parentByOrganization = new TreeMap<>();
  private final Map<ProfileItem, String> customFields = new HashMap<>();

  synchronized void add(FieldType type, String code, String login) {
    members.computeIfAbsent(new Unit(type, code), unit -> new LinkedHashSet<>()).add(login);
  }

  synchronized void setParent(String organization, String parent) {
    parentByOrganization.put(organization, parent);
  }

  synchronized void setCustomField(String login, String code, String namedLogin) {
    customFields.put(new ProfileItem(login, code), namedLogin);
  }

  synchronized Optional<String> customField(String login, String code) {
    return Optional.ofNullable(customFields.get(new ProfileItem(login, code)));
  }

  synchronized List<String> membersOf(FieldType type, String code, boolean includeSubs) {
    List<String> logins = new ArrayList<>(members.getOrDefault(new Unit(type, code), Set.of()));
    parentByOrganization.forEach(
        (child, parent) -> {
          if (includeSubs && parent.equals(code)) {
            logins.addAll(membersOf(type, child, true));
          }
        });
    return logins;
  }
}
