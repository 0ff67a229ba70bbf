package io.github.kintoneconnect.simulator;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** People whom the process settings name, as assignees or as those who may take an action. */
public final class ProcessEntity {
  private enum EntityType {
    USER,
    GROUP,
    ORGANIZATION,
    FIELD_ENTITY,
    CREATOR,
    CUSTOM_FIELD
  }

  private final EntityType type;
  private final String code;
  private final boolean includeSubs;

  private ProcessEntity(EntityType type, String code, boolean includeSubs) {
    this.type = type;
    this.code = code;
    this.includeSubs = includeSubs;
  }

  public static ProcessEntity user(String login) {
    return new ProcessEntity(EntityType.USER, login, false);
  }

  public static ProcessEntity group(String code) {
    return new ProcessEntity(EntityType.GROUP, code, false);
  }

  public static ProcessEntity organization(String code, boolean includeSubs) {
    return new ProcessEntity(EntityType.ORGANIZATION, code, includeSubs);
  }

  /** Whoever a field of the record names: users, groups, organizations, its creator or modifier. */
  public static ProcessEntity field(String code) {
    return new ProcessEntity(EntityType.FIELD_ENTITY, code, false);
  }

  /** The app's creator, who is {@code Administrator}. For a record's, use {@link #field}. */
  public static ProcessEntity creator() {
    return new ProcessEntity(EntityType.CREATOR, "", false);
  }

  /** The user whom this item of the acting user's profile names, such as a superior. */
  public static ProcessEntity customField(String code) {
    return new ProcessEntity(EntityType.CUSTOM_FIELD, code, false);
  }

  Stream<String> logins(Accounts accounts, FormDefinition form, StoredRecord row, String actor) {
    return switch (type) {
      case USER -> Stream.of(code);
      case GROUP -> accounts.loginsOf(FieldType.GROUP_SELECT, code, false);
      case ORGANIZATION -> accounts.loginsOf(FieldType.ORGANIZATION_SELECT, code, includeSubs);
      case FIELD_ENTITY -> loginsInField(accounts, form, row);
      case CREATOR -> Stream.of(AuthenticatedCaller.ADMINISTRATOR);
      case CUSTOM_FIELD -> accounts.memberships.customField(actor, code).stream();
    };
  }

  Map<String, Object> json() {
    Map<String, @Nullable String> entity = new LinkedHashMap<>();
    entity.put("type", type.name());
    entity.put("code", type == EntityType.CREATOR ? null : code);
    return Map.of("entity", entity, "includeSubs", includeSubs);
  }

  private Stream<String> loginsInField(Accounts accounts, FormDefinition form, StoredRecord row) {
    Field field = form.find(code);
    if (field == null) {
      return Stream.empty();
    }
    return form.values(row, field).stream()
        .<Object>flatMap(
            value -> field.type.isList() ? StoredValues.list(value).stream() : Stream.of(value))
        .flatMap(named -> accounts.loginsOf(field.type, StoredValues.text(named), false));
  }
}
