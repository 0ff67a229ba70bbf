package io.github.kintoneconnect.common.validation;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;

/**
 * Finds the settings that neither the connector nor Connect reads, and what each was meant to be.
 * Connect ignores them without a word. A value is never shown, as it may be a secret.
 */
public final class UnknownSettings {
  /** Longer than any setting of one topic, so no misspelling of anything. */
  private static final int LONGEST_NAME = 300;

  private static final Pattern OVERRIDE =
      Pattern.compile("(?i)(?:k[a-z]{5,7}[._-]?)?(?:app|topic)s?[._-]?(.+)");
  private static final Pattern APP_ID = Pattern.compile("[0-9]+");
  private static final Pattern SEPARATOR = Pattern.compile("[._-]");

  private final ConnectorRole role;
  private final Set<String> defined;
  private final List<String> overrideNames;
  private final Map<String, String> settings;
  private final ConnectSettings connect;

  /**
   * Looks at a connector's config.
   *
   * @param overrideNames what may follow {@code kintone.app.ID.} or {@code kintone.topic.TOPIC.}
   */
  public UnknownSettings(
      ConnectorRole role,
      ConfigDef definition,
      List<String> overrideNames,
      Map<String, String> settings) {
    this.role = role;
    this.defined = definition.names();
    this.overrideNames = overrideNames;
    this.settings = settings;
    this.connect = new ConnectSettings(role, settings);
  }

  /** One for each unknown setting that has a value, by name. */
  public List<ConfigWarning> warnings() {
    return settings.entrySet().stream()
        .filter(setting -> setting.getValue() != null && !setting.getValue().isBlank())
        .map(Map.Entry::getKey)
        .filter(name -> !isOurs(name))
        .sorted()
        .flatMap(
            name ->
                (connect.reads(name) ? misspeltPassedOnName(name) : Optional.of(ignored(name)))
                    .map(problem -> ConfigWarning.of(name, problem)).stream())
        .toList();
  }

  /**
   * Whether the connector reads this name, or checks it itself, as it does one app's or one
   * topic's.
   */
  public boolean isOurs(String name) {
    return defined.contains(name)
        || name.startsWith(role.overridePrefix())
        || (role == ConnectorRole.SOURCE && name.startsWith("signal.kafka."));
  }

  /** The error for an unknown name under {@code kintone.}, which nobody else could be reading. */
  public SettingException refusal(String name) {
    return new SettingException(name, "The " + role + " has no such setting. " + advice(name));
  }

  private String ignored(String name) {
    return "Neither the " + role + " nor Kafka Connect reads this setting. " + advice(name);
  }

  private Optional<String> misspeltPassedOnName(String name) {
    List<String> siblings = connect.siblingsOf(name);
    return siblings.contains(name)
        ? Optional.empty()
        : SettingSpelling.almostSame(name, siblings)
            .map(near -> "This looks misspelt. " + didYouMean(near));
  }

  /** Tries the surest explanations first. */
  private String advice(String name) {
    String fallback = "Remove it, or look its name up in settings.md.";
    if (name.length() > LONGEST_NAME) {
      return fallback;
    }
    List<String> known = Stream.concat(defined.stream(), connect.names().stream()).toList();
    ForeignSettings foreign = new ForeignSettings(role);
    return SettingSpelling.same(name, known)
        .or(() -> SettingSpelling.same(name, foreign.names()).flatMap(foreign::replacementOf))
        .or(() -> ofOtherConnector(name))
        .or(() -> SettingSpelling.almostSame(name, known))
        .or(() -> override(name, foreign))
        .or(() -> clientOverride(name))
        .or(
            () ->
                connect
                    .aliasListOf(name)
                    .map(list -> "It counts only if the name in it is listed in " + list + "."))
        .or(() -> underMisspeltPrefix(name))
        .or(() -> SettingSpelling.almostSame(name, foreign.names()).flatMap(foreign::replacementOf))
        .or(() -> SettingSpelling.similar(name, known))
        .or(() -> SettingSpelling.sameWords(name, known))
        .or(() -> SettingSpelling.similar(name, foreign.names()).flatMap(foreign::replacementOf))
        .map(answer -> answer.endsWith(".") ? answer : didYouMean(answer))
        .orElse(fallback);
  }

  private Optional<String> ofOtherConnector(String name) {
    ConnectorRole other = role.other();
    if (name.startsWith(other.overridePrefix()) && name.chars().filter(c -> c == '.').count() > 2) {
      return Optional.of(
          "That form is the "
              + other
              + "'s. The "
              + role
              + " has "
              + role.overridePrefix()
              + (role == ConnectorRole.SOURCE ? "ID" : "TOPIC")
              + ".NAME, where NAME is one of "
              + String.join(", ", overrideNames)
              + ".");
    }
    return new ConnectSettings(other, settings).reads(name)
            || SettingSpelling.same(name, other.definedNames()).isPresent()
        ? Optional.of("It is a setting of the " + other + ".")
        : Optional.empty();
  }

  /** One app's or one topic's setting in another spelling, such as {@code app.12.query}. */
  private Optional<String> override(String name, ForeignSettings foreign) {
    Matcher override = OVERRIDE.matcher(name);
    if (!override.matches()) {
      return Optional.empty();
    }
    String rest = override.group(1);
    return SEPARATOR
        .matcher(rest)
        .results()
        .flatMap(
            separator -> {
              String owner = rest.substring(0, separator.start());
              String ending = rest.substring(separator.end());
              return SettingSpelling.almostSame(ending, overrideNames)
                  .or(
                      () ->
                          SettingSpelling.same(ending, foreign.names())
                              .flatMap(foreign::replacementOf)
                              .flatMap(ours -> SettingSpelling.same(ours, overrideNames)))
                  .filter(unused -> role == ConnectorRole.SINK || APP_ID.matcher(owner).matches())
                  .map(own -> role.overridePrefix() + owner + "." + own)
                  .stream();
            })
        .findFirst();
  }

  /** A Kafka client's setting, alone or with the prefix that it has in a worker's properties. */
  private Optional<String> clientOverride(String name) {
    String client = role == ConnectorRole.SOURCE ? "producer." : "consumer.";
    String bare = name.startsWith(client) ? name.substring(client.length()) : name;
    List<String> overrides = connect.clientOverrides();
    return SettingSpelling.same(client + "override." + bare, overrides)
        .or(() -> SettingSpelling.almostSame(name, overrides));
  }

  /** The settings of a transform or a converter, whose own names are not known here. */
  private Optional<String> underMisspeltPrefix(String name) {
    return SEPARATOR
        .matcher(name)
        .results()
        .flatMap(
            separator ->
                SettingSpelling.almostSame(
                    name.substring(0, separator.start()), ConnectSettings.PREFIXES)
                    .map(prefix -> prefix + "." + name.substring(separator.end()))
                    .filter(connect::reads)
                    .stream())
        .findFirst()
        .map(meant -> SettingSpelling.almostSame(meant, connect.siblingsOf(meant)).orElse(meant));
  }

  private static String didYouMean(String setting) {
    return "Did you mean " + UserText.oneLine(setting) + "?";
  }
}
