package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.simulator.http.RawRequest;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * The domain's users, groups and organizations, and the ways to log in. It starts with the users
 * {@code Administrator} and {@code sales-01} to {@code sales-03}, the groups {@code everyone} and
 * {@code managers}, and the organizations {@code sales} and {@code support}.
 */
public final class Accounts {
  private static final int MAX_TOKENS = 9;

  private final Map<String, String> users =
      new ConcurrentHashMap<>(
          Map.of(
              AuthenticatedCaller.ADMINISTRATOR,
              AuthenticatedCaller.ADMINISTRATOR,
              "sales-01",
              "営業担当01",
              "sales-02",
              "営業担当02",
              "sales-03",
              "営業担当03"));
  private final Map<String, String> groups =
      new ConcurrentHashMap<>(Map.of("everyone", "Everyone", "managers", "管理職"));
  private final Map<String, String> organizations =
      new ConcurrentHashMap<>(Map.of("sales", "営業部", "support", "サポート部"));
  private final Map<String, String> primaryOrganizations = new ConcurrentHashMap<>();
  private final Map<String, String> passwords = new ConcurrentHashMap<>();
  private final Set<String> twoFactor = ConcurrentHashMap.newKeySet();
  private final Map<String, ApiToken> tokens = new ConcurrentHashMap<>();
  private final List<OAuthClient> oauthClients = new CopyOnWriteArrayList<>();
  private final FailedLogins failedLogins = new FailedLogins();
  private final Map<String, String> languages = new ConcurrentHashMap<>();
  final Memberships memberships = new Memberships();
  private final Clock clock;
  private volatile String basicCredentials = "";

  Accounts(Clock clock) {
    this.clock = clock;
  }

  /** Adds a user, or renames one, which changes records without saving them. */
  public Accounts addUser(String login, String name) {
    users.put(login, name);
    return this;
  }

  public Accounts addGroup(String code, String name) {
    groups.put(code, name);
    return this;
  }

  public Accounts addOrganization(String code, String name) {
    organizations.put(code, name);
    return this;
  }

  /** Adds an organization below an existing one. */
  public Accounts addOrganization(String code, String name, String parent) {
    requireExisting(FieldType.ORGANIZATION_SELECT, parent);
    if (organizations.putIfAbsent(code, name) != null) {
      throw new IllegalArgumentException("The organization " + code + " exists already");
    }
    memberships.setParent(code, parent);
    return this;
  }

  /** Puts users in a group. All users are in {@code everyone}. */
  public Accounts joinGroup(String code, String... logins) {
    return join(FieldType.GROUP_SELECT, code, logins);
  }

  public Accounts joinOrganization(String code, String... logins) {
    return join(FieldType.ORGANIZATION_SELECT, code, logins);
  }

  /** Makes an item of a user's profile name another user, for {@link ProcessEntity#customField}. */
  public Accounts customField(String login, String code, String namedLogin) {
    memberships.setCustomField(login, code, namedLogin);
    return this;
  }

  /** Sets a user's display language, which otherwise follows {@code Accept-Language}. */
  public Accounts language(String login, String language) {
    languages.put(login, language);
    return this;
  }

  /** Sets what {@code PRIMARY_ORGANIZATION()} means for a user. */
  public Accounts primaryOrganization(String login, String code) {
    primaryOrganizations.put(login, code);
    return this;
  }

  /** Lets a user log in with a password, adding the user if need be. */
  public Accounts password(String login, String password) {
    users.putIfAbsent(login, login);
    passwords.put(login, password);
    return this;
  }

  /** How many logins with a password have failed under this name, in all. */
  public int failedLogins(String login) {
    return failedLogins.count(login);
  }

  /** Whether the account refuses even its right password, with {@code CB_WA01}. */
  public boolean isLocked(String login) {
    return failedLogins.isLocked(login);
  }

  public Accounts unlock(String login) {
    failedLogins.unlock(login);
    return this;
  }

  /** Sets how many failed logins in a row lock an account. Ten at first. */
  public Accounts lockAfterFailedLogins(int failures) {
    failedLogins.lockAfter(failures);
    return this;
  }

  public Accounts requireTwoFactor(String login) {
    twoFactor.add(login);
    return this;
  }

  /** Puts Basic authentication in front of tokens and passwords. */
  public Accounts requireBasicAuth(String username, String password) {
    basicCredentials = username + ":" + password;
    return this;
  }

  /** Registers an OAuth client that a user has already authorised. */
  public OAuthClient addOAuthClient(String clientId, String clientSecret, String login) {
    users.putIfAbsent(login, login);
    var client = new OAuthClient(clientId + ":" + clientSecret, login, clock);
    oauthClients.add(client);
    return client;
  }

  ApiToken addToken(long app, String value, Permission... permissions) {
    var token = new ApiToken(app, value, permissions);
    if (tokens.putIfAbsent(value, token) != null) {
      throw new IllegalArgumentException("That API token is already in use");
    }
    return token;
  }

  static String randomSecret() {
    return UUID.randomUUID().toString().replace("-", "");
  }

  String primaryOrganizationOf(String login) {
    return primaryOrganizations.getOrDefault(login, "\0");
  }

  String nameOf(FieldType type, String code) {
    return directory(type).getOrDefault(code, code);
  }

  Map<String, String> userJson(String login) {
    return new TreeMap<>(Map.of("code", login, "name", nameOf(FieldType.CREATOR, login)));
  }

  Optional<String> languageOf(String login) {
    return Optional.ofNullable(languages.get(login));
  }

  /** The users that one value of a field of this type stands for. */
  Stream<String> loginsOf(FieldType type, String code, boolean includeSubs) {
    if (type == FieldType.GROUP_SELECT && code.equals("everyone")) {
      return users.keySet().stream().sorted();
    }
    return type == FieldType.GROUP_SELECT || type == FieldType.ORGANIZATION_SELECT
        ? memberships.membersOf(type, code, includeSubs).stream()
        : Stream.of(code).filter(users::containsKey);
  }

  private Accounts join(FieldType type, String code, String... logins) {
    requireExisting(type, code);
    for (String login : logins) {
      requireExisting(FieldType.USER_SELECT, login);
      memberships.add(type, code, login);
    }
    return this;
  }

  boolean exists(FieldType type, String code) {
    return directory(type).containsKey(code);
  }

  void requireExisting(FieldType type, String code) {
    if (!exists(type, code)) {
      ErrorCode error =
          switch (type) {
            case GROUP_SELECT -> ErrorCode.GAIA_IL27;
            case ORGANIZATION_SELECT -> ErrorCode.GAIA_IL28;
            default -> ErrorCode.GAIA_IL26;
          };
      throw error.refusal(code);
    }
  }

  private Map<String, String> directory(FieldType type) {
    return switch (type) {
      case GROUP_SELECT -> groups;
      case ORGANIZATION_SELECT -> organizations;
      default -> users;
    };
  }

  boolean passesBasicAuth(RawRequest request) {
    return basicCredentials.isEmpty() || basicCredentials.equals(basic(request));
  }

  Optional<OAuthClient> oauthClient(RawRequest request) {
    return oauthClients.stream()
        .filter(client -> client.credentials.equals(basic(request)))
        .findFirst();
  }

  AuthenticatedCaller authenticate(RawRequest request, ApiCall call) {
    String password = request.header("X-Cybozu-Authorization");
    if (!password.isEmpty()) {
      return byPassword(decode(password).split(":", 2));
    }
    String apiTokens = request.header("X-Cybozu-API-Token");
    if (!apiTokens.isEmpty()) {
      return byTokens(apiTokens.split(",", -1));
    }
    String authorization = request.header("Authorization");
    if (!authorization.startsWith("Bearer ")) {
      throw ErrorCode.CB_AU01.refusal();
    }
    return oauthClients.stream()
        .filter(client -> client.accepts(authorization.substring("Bearer ".length())))
        .map(client -> client.callerOf(call))
        .findFirst()
        .orElseThrow(ErrorCode.CB_OA01::refusal);
  }

  private AuthenticatedCaller byPassword(String[] credentials) {
    boolean right = credentials.length == 2 && credentials[1].equals(passwords.get(credentials[0]));
    if (!failedLogins.attempt(credentials[0], right)) {
      throw ErrorCode.CB_WA01.refusal();
    }
    if (twoFactor.contains(credentials[0])) {
      throw ErrorCode.CB_TW02.refusal();
    }
    return AuthenticatedCaller.user(credentials[0]);
  }

  private AuthenticatedCaller byTokens(String[] values) {
    if (values.length > MAX_TOKENS) {
      throw ErrorCode.CB_IL02.refusal("more than " + MAX_TOKENS + " API tokens");
    }
    List<ApiToken> known = new ArrayList<>();
    for (String value : values) {
      ApiToken token = tokens.get(value.trim());
      if (token == null || token.isRevoked()) {
        throw ErrorCode.GAIA_IA02.refusal();
      }
      known.add(token);
    }
    return new AuthenticatedCaller(AuthenticatedCaller.ADMINISTRATOR, known, false);
  }

  private static String basic(RawRequest request) {
    String header = request.header("Authorization");
    return header.startsWith("Basic ") ? decode(header.substring("Basic ".length())) : "";
  }

  private static String decode(String base64) {
    try {
      return new String(Base64.getDecoder().decode(base64), UTF_8);
    } catch (IllegalArgumentException e) {
      return "";
    }
  }
}
