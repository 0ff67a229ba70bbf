package io.github.kintoneconnect.client.connection;

import java.util.List;
import java.util.regex.Pattern;

/** Who the caller is to Kintone. */
public sealed interface Credentials {
  /** The token of the app, and those of the apps that it looks up. */
  record ApiTokens(List<Secret> tokens) implements Credentials {
    private static final int MAX_TOKENS = 9;
    private static final Pattern SEPARATOR = Pattern.compile("[,，、]");
    private static final Pattern HEADER_SAFE = Pattern.compile("[!-~&&[^,]]+");

    public ApiTokens {
      tokens = List.copyOf(tokens);
      if (tokens.isEmpty() || tokens.size() > MAX_TOKENS) {
        throw new IllegalArgumentException(
            "Kintone takes 1 to 9 API tokens in a request, and there are "
                + tokens.size()
                + ". Give each app its own tokens.");
      }
      for (int i = 0; i < tokens.size(); i++) {
        if (!HEADER_SAFE.matcher(tokens.get(i).value()).matches()) {
          throw new IllegalArgumentException(
              "API token number "
                  + (i + 1)
                  + " holds a space, or a character outside ASCII. Copy it again, and separate tokens with commas.");
        }
      }
    }

    /** Reads a comma-separated list. */
    public static ApiTokens parse(String list) {
      return new ApiTokens(
          SEPARATOR
              .splitAsStream(list)
              .map(String::strip)
              .filter(token -> !token.isEmpty())
              .distinct()
              .map(Secret::new)
              .toList());
    }
  }

  /** A user's login name and password. */
  record UserPassword(UserLogin login) implements Credentials {}

  /** An OAuth client's id and secret, and a refresh token that a user granted it. */
  record OAuth(UserLogin client, Secret refreshToken) implements Credentials {}
}
