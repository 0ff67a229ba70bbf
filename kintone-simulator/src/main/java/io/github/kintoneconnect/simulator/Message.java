package io.github.kintoneconnect.simulator;

/**
 * A text in both of the simulator's languages. The constants are the reasons within a {@code
 * CB_VA01}.
 */
record Message(String english, String japanese) {
  static final Message REQUIRED = new Message("Required.", "必須です。");
  static final Message DUPLICATE =
      new Message("Another record has this value.", "ほかのレコードと値が重複しています。");
  static final Message NOT_A_NUMBER = new Message("Must be a number.", "数値にしてください。");
  static final Message NOT_AN_ID = new Message("Must be a positive whole number.", "正の整数にしてください。");
  static final Message TOO_MANY_DIGITS = new Message("Has too many digits.", "桁数が多すぎます。");
  static final Message TOO_SMALL = new Message("Must be at least %s.", "%s以上にしてください。");
  static final Message TOO_LARGE = new Message("Must be at most %s.", "%s以下にしてください。");
  static final Message TOO_SHORT =
      new Message("Must have at least %s characters.", "%s文字以上にしてください。");
  static final Message TOO_LONG = new Message("Must have at most %s characters.", "%s文字以下にしてください。");
  static final Message TOO_MANY = new Message("Must have at most %s items.", "%s件以下にしてください。");
  static final Message BAD_FORMAT = new Message("Is not a valid %s.", "%sの形式が正しくありません。");
  static final Message NOT_AN_OPTION = new Message("\"%s\" is not an option.", "「%s」は選択肢にありません。");
  static final Message KEY_IN_RECORD =
      new Message("The update key cannot be updated.", "更新キーのフィールドは更新できません。");
  static final Message ID_OR_KEY =
      new Message("Give either id or updateKey.", "idとupdateKeyのどちらか一方を指定してください。");
  static final Message BAD_QUERY = new Message("The query is malformed: %s.", "クエリが正しくありません: %s。");

  Message with(Object... arguments) {
    return new Message(english.formatted(arguments), japanese.formatted(arguments));
  }

  String in(boolean inJapanese) {
    return inJapanese ? japanese : english;
  }

  /** A {@code CB_VA01} with this as its only reason. */
  RefusalException at(String path) {
    var violations = new Violations();
    violations.add(path, this);
    return violations.refusal();
  }
}
