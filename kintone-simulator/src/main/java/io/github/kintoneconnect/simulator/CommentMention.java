package io.github.kintoneconnect.simulator;

/** A user, group or organization that a comment mentions. */
public record CommentMention(String code, TargetType type) {
  /** What the code names. */
  public enum TargetType {
    USER(FieldType.USER_SELECT),
    GROUP(FieldType.GROUP_SELECT),
    ORGANIZATION(FieldType.ORGANIZATION_SELECT);

    final FieldType directory;

    TargetType(FieldType directory) {
      this.directory = directory;
    }
  }

  public static CommentMention user(String login) {
    return new CommentMention(login, TargetType.USER);
  }

  public static CommentMention group(String code) {
    return new CommentMention(code, TargetType.GROUP);
  }

  public static CommentMention organization(String code) {
    return new CommentMention(code, TargetType.ORGANIZATION);
  }
}
