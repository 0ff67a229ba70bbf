package io.github.kintoneconnect.common.config;

import java.util.List;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Width;
import org.jspecify.annotations.Nullable;

/** Defines settings in the order in which a UI should draw them, under one heading. */
public final class SettingGroup {
  private final ConfigDef definition;
  private final String heading;
  private int order;

  public SettingGroup(ConfigDef definition, String heading) {
    this.definition = definition;
    this.heading = heading;
  }

  /**
   * Adds a setting. A validator that is also a recommender, such as a {@link EnumSetting}, serves
   * as both.
   */
  public SettingGroup add(
      String name,
      String displayName,
      ConfigDef.Type type,
      @Nullable Object defaultValue,
      ConfigDef.@Nullable Validator validator,
      Importance importance,
      String documentation) {
    Width width =
        switch (type) {
          case STRING, LIST, PASSWORD, CLASS ->
              validator instanceof EnumSetting<?> ? Width.SHORT : Width.LONG;
          case BOOLEAN, SHORT, INT, LONG, DOUBLE -> Width.SHORT;
        };
    ConfigDef.Recommender recommender =
        validator instanceof ConfigDef.Recommender offered ? offered : null;
    definition.define(
        name,
        type,
        defaultValue,
        validator,
        importance,
        documentation,
        heading,
        ++order,
        width,
        displayName,
        List.of(),
        recommender);
    return this;
  }
}
