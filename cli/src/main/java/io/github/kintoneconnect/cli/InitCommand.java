package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.connection.PastedPageException;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.ConfiguredApp;
import io.github.kintoneconnect.common.config.IdSettings;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.source.SourcePreview;
import io.github.kintoneconnect.source.config.SignalConfig;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description =
        "Writes a working source or sink config for an app, from its form. The API token comes from the environment, and the config only refers to it.")
final class InitCommand extends BaseCommand {
  @Parameters(paramLabel = "source|sink", description = "Which connector.")
  private ConnectorType type = ConnectorType.SOURCE;

  @Option(
      names = "--url",
      required = true,
      paramLabel = "URL",
      description = "The app's address as the browser shows it, or the tenant's.")
  private String url = "";

  @Option(
      names = "--app",
      paramLabel = "ID",
      description = "The app id, if the address has none; or '*' for a source of every app.")
  private @Nullable String app;

  @Option(
      names = "--guest-space",
      paramLabel = "ID",
      description = "The guest space id, if the address has none.")
  private @Nullable String guestSpace;

  @Option(
      names = "--token-env",
      paramLabel = "NAME",
      description = "The variable that holds the API token (default: ${DEFAULT-VALUE}).")
  private String tokenVariable = "KINTONE_API_TOKEN";

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description = "The topic (default: kintone.ID for a source, to-kintone.ID for a sink).")
  private @Nullable String topic;

  @Option(
      names = "--update-key",
      paramLabel = "CODE",
      description = "A sink's key field, if the form has more than one unique field.")
  private @Nullable String updateKey;

  @Option(
      names = "--table",
      paramLabel = "CODE",
      description = "Makes each of a sink's events one row of this table. Needs --table-key.")
  private @Nullable String table;

  @Option(
      names = "--table-key",
      paramLabel = "CODE",
      description = "The column that identifies a row of --table, or _row for its position.")
  private @Nullable String tableKey;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Any other setting, such as a proxy or time.zone=Asia/Tokyo. Repeatable.")
  private Map<String, String> more = new LinkedHashMap<>();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "A new file to write, in place of standard output.")
  private @Nullable Path output;

  InitCommand(CommandEnvironment console) {
    super(console);
  }

  @Override
  int run() {
    if (type == ConnectorType.WEBHOOK) {
      throw new InputException(
          "A webhook config does not depend on an app. Copy etc/webhook.json, or use init source or init sink.");
    }
    refuseSecrets();
    if (type == ConnectorType.SOURCE && updateKey != null) {
      throw new InputException("--update-key is for a sink. Leave it out, or use init sink.");
    }
    addRowSettings();
    Map<String, String> connection = connection();
    if (app == null) {
      throw new InputException("Give the app's own address as --url, or its id as --app.");
    }
    if (type == ConnectorType.SOURCE && app.strip().equals("*")) {
      if (topic != null) {
        throw new InputException(
            "Each app has a topic of its own. Use --set topic.prefix=NAME in place of --topic.");
      }
      return write("all-apps", SuggestedSettings.everyApp(connection));
    }
    long id = IdSettings.parse("--app", app);
    SuggestedSettings suggested = new SuggestedSettings(id, connection, readForm(id, connection));
    Map<String, String> settings =
        type == ConnectorType.SOURCE
            ? suggested.source(topic)
            : suggested.sink(topic, more.getOrDefault(SinkSettings.UPDATE_KEY, updateKey));
    if (type == ConnectorType.SOURCE) {
      settings.putAll(more);
      String renames =
          SourcePreview.renamesForLabels(
              ConfigVariables.resolve(settings, console.environment()), id, suggested.form());
      if (!renames.isEmpty()) {
        more.put(CommonSettings.FIELD_RENAMES, renames);
      }
    }
    return write(Long.toString(id), settings);
  }

  private int write(String nameEnding, Map<String, String> settings) {
    settings.putAll(more);
    ConnectorConfig.of(settings, console.environment()).validate(console);

    JsonNode config =
        JSON.createObjectNode()
            .put("name", "kintone-" + type + "-" + nameEnding)
            .set("config", JSON.valueToTree(settings));
    if (output != null) {
      save(config, output);
      console
          .err()
          .println(
              "Wrote "
                  + UserText.quote(output.toString())
                  + ". The worker needs config providers and values for "
                  + String.join(", ", ConfigVariables.in(settings))
                  + ".");
    } else {
      console.out().println(json ? config.toString() : config.toPrettyString());
    }
    return OK;
  }

  /** Rows can come before their record, and a table that never loses one is of little use. */
  private void addRowSettings() {
    if (table == null && tableKey == null) {
      return;
    } else if (type == ConnectorType.SOURCE) {
      throw new InputException(
          "--table and --table-key are for a sink. To send each table to a topic of its own, add --set table.topics=true.");
    } else if (table == null || tableKey == null) {
      throw new InputException(
          "Give both --table and --table-key, which is the column that identifies a row, or _row for its position.");
    }
    more.putIfAbsent(SinkSettings.TABLE, table);
    more.putIfAbsent(SinkSettings.TABLE_KEY, tableKey);
    more.putIfAbsent(SinkSettings.REFERENCE_WAIT_MS, "300000");
    more.putIfAbsent(SinkSettings.DELETE_ENABLED, "true");
  }

  /** The config is printed or saved, so it may only refer to a secret. */
  private void refuseSecrets() {
    if (!tokenVariable.matches("[A-Z_][A-Z0-9_]*")
        && !console.environment().containsKey(tokenVariable)) {
      throw new InputException(
          "--token-env takes the name of an environment variable that is set, not the token itself.");
    }
    List<String> secrets =
        type.newConnector().config().configKeys().values().stream()
            .filter(key -> key.type == ConfigDef.Type.PASSWORD)
            .map(key -> key.name.substring(key.name.indexOf('.')))
            .toList();
    more.forEach(
        (name, value) -> {
          // By the ending, which the settings for one app or topic share.
          if ((secrets.stream().anyMatch(name::endsWith) || SignalConfig.isSecret(name))
              && !ConfigVariables.isOnlyVariables(value)) {
            throw new InputException(
                "--set "
                    + UserText.oneLine(name)
                    + " would put a secret in the config. Export it, and give '${env:NAME}' in single quotes.");
          }
        });
  }

  /** The settings that reach the app. A pasted address also gives the app and its space. */
  private Map<String, String> connection() {
    BaseUrl baseUrl;
    try {
      baseUrl = BaseUrl.parse(url);
    } catch (PastedPageException page) {
      baseUrl = page.baseUrl();
      app = app == null ? page.app().orElse(null) : app;
      guestSpace = guestSpace == null ? page.guestSpace().orElse(null) : guestSpace;
    } catch (IllegalArgumentException e) {
      throw new InputException("--url: " + e.getMessage());
    }
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("connector.class", type.className());
    settings.put(CommonSettings.BASE_URL, baseUrl.toString());
    if (!more.containsKey(CommonSettings.USERNAME)
        && !more.containsKey(CommonSettings.OAUTH_CLIENT_ID)) {
      settings.put(CommonSettings.API_TOKEN, "${env:" + tokenVariable + "}");
    }
    if (guestSpace != null) {
      settings.put(CommonSettings.GUEST_SPACE_ID, guestSpace);
    }
    settings.putAll(more);
    return settings;
  }

  private Form readForm(long id, Map<String, String> connection) {
    CommonConfig config =
        new CommonConfig(
            new AbstractConfig(
                CommonSettings.with(none -> {}),
                ConfigVariables.resolve(connection, console.environment()),
                false));
    ConfiguredApp configured = config.app(id, "--app", "kintone.app." + id + ".");
    try (KintoneClient client = config.openValidationClient(Clock.systemUTC())) {
      return client.app(configured.access(), call -> {}).form();
    } catch (KintoneException e) {
      throw config.blame(configured, e);
    }
  }

  private static void save(JsonNode config, Path file) {
    try {
      Files.writeString(file, config.toPrettyString() + "\n", StandardOpenOption.CREATE_NEW);
    } catch (FileAlreadyExistsException e) {
      throw new InputException(
          UserText.quote(file.toString()) + " exists. Choose another name, or remove it.");
    } catch (IOException e) {
      throw new InputException(
          UserText.quote(file.toString())
              + " cannot be written: "
              + UserText.oneLine(e.toString()));
    }
  }
}
