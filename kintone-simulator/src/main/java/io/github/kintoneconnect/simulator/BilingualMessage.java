package io.github.kintoneconnect.simulator;

/**
 * A text in both of the simulator's languages. The constants are the reasons within a {@code
 * CB_VA01}.
 */
record BilingualMessage(String english, String japanese) {
  static final BilingualMessage REQUIRED = new BilingualMessage("Required.", "必須です。");
  static final BilingualMessage DUPLICATE =
      new BilingualMessage("Another record has this value.", "ほかのレコードと値が重複しています。");
  static final BilingualMessage NOT_A_NUMBER =
      new BilingualMessage("Must be a number.", "数値にしてください。");
  static final BilingualMessage NOT_AN_ID =
      new BilingualMessage("Must be a positive whole number.", "正の整数にしてください。");
  static final BilingualMessage TOO_MANY_DIGITS =
      new BilingualMessage("Has too many digits.", "桁数が多すぎます。");
  static final BilingualMessage TOO_SMALL =
      new BilingualMessage("Must be at least %s.", "%s以上にしてください。");
  static final BilingualMessage TOO_LARGE =
      new BilingualMessage("Must be at most %s.", "%s以下にしてください。");
  static final BilingualMessage TOO_SHORT =
      new BilingualMessage("Must have at least %s characters.", "%s文字以上にしてください。");
  static final BilingualMessage TOO_LONG =
      new BilingualMessage("Must have at most %s characters.", "%s文字以下にしてください。");
  static final BilingualMessage TOO_MANY =
      new BilingualMessage("Must have at most %s items.", "%s件以下にしてください。");
  static final BilingualMessage BAD_FORMAT =
      new BilingualMessage("Is not a valid %s.", "%sの形式が正しくありません。");
  static final BilingualMessage NOT_AN_OPTION =
      new BilingualMessage("\"%s\" is not an option.", "「%s」は選択肢にありません。");
  static final BilingualMessage KEY_IN_RECORD =
      new BilingualMessage("The update key cannot be updated.", "更新キーのフィールドは更新できません。");
  static final BilingualMessage ID_OR_KEY =
      new BilingualMessage("Give either id or updateKey.", "idとupdateKeyのどちらか一方を指定してください。");
  static final BilingualMessage BAD_QUERY =
      new BilingualMessage("The query is malformed: %s.", "クエリが正しくありません: %s。");

  BilingualMessage with(Object... arguments) {
    return new BilingualMessage(english.formatted(arguments), japanese.formatted(arguments));
  }

  String in(boolean inJapanese) {
    return inJapanese ? japanese : english;
  }

  /** A {@code CB_VA01} with this as its only reason. */
  RefusalException at(String path) {
    var errors = new ValidationErrors();
    errors.add(path, this);
    return errors.refusal();
  }
}
