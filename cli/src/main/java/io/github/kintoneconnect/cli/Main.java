package io.github.kintoneconnect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.PluginVersion;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point of {@code kintone-connect}. */
@Command(
    name = "kintone-connect",
    description =
        "Writes, checks and tries out configs of the Kintone connectors, and sends commands to a source. It needs no Kafka installed, and never writes to Kintone.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.VersionText.class,
    scope = ScopeType.INHERIT,
    usageHelpWidth = 100,
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:All is well",
      "1:A setting is wrong, or Kintone or Kafka refused or cannot be reached",
      "2:The arguments are wrong, or a file cannot be read",
      "3:dry-run would reject an event"
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(
        run(
            new CommandEnvironment(
                System.in,
                new PrintWriter(System.out, true, UTF_8),
                new PrintWriter(System.err, true, UTF_8),
                System.getenv()),
            args));
  }

  static int run(CommandEnvironment console, String... args) {
    return commandLine(console).execute(args);
  }

  static CommandLine commandLine(CommandEnvironment console) {
    return new CommandLine(new Main())
        .addSubcommand(new InitCommand(console))
        .addSubcommand(new CheckCommand(console))
        .addSubcommand(new PreviewCommand(console))
        .addSubcommand(new DryRunCommand(console))
        .addSubcommand(new SignalSendCommand(console))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((mistake, given) -> misuse(console, mistake, List.of(given)))
        .setOut(console.out())
        .setErr(console.err());
  }

  private static int misuse(
      CommandEnvironment console, ParameterException mistake, List<String> args) {
    String message = String.valueOf(mistake.getMessage());
    // An unknown option such as --token may well carry a secret.
    if (mistake instanceof UnmatchedArgumentException unmatched && unmatched.isUnknownOption()) {
      message =
          "Unknown option: " + UserText.quote(unmatched.getUnmatched().get(0).split("=", 2)[0]);
    }
    if (args.contains("--json")) {
      console.out().println(ConfigProblem.toJson(List.of(new ConfigProblem(null, message))));
    } else {
      console.err().println(message);
      mistake.getCommandLine().usage(console.err());
    }
    return BaseCommand.BAD_INPUT;
  }

  static final class VersionText implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"kintone-connect " + PluginVersion.current()};
    }
  }
}
