package io.github.kintoneconnect.simulator;

import java.util.Map;

/** The errors that the simulator raises by itself. The codes are Kintone's; the wording is not. */
enum ErrorCode {
  CB_VA01(400, "The input is not valid.", "入力内容が正しくありません。"),
  CB_IJ01(400, "The JSON is malformed or has the wrong shape.", "JSONの形式が正しくありません。"),
  CB_IL02(400, "The request is not valid: %s.", "リクエストが正しくありません: %s。"),
  CB_AU01(401, "Log in first.", "ログインが必要です。"),
  CB_WA01(401, "The login name or password is wrong.", "ログイン名またはパスワードが違います。"),
  CB_TW02(
      401,
      "An account with two-factor authentication cannot use a password here.",
      "2要素認証のユーザーはパスワード認証を使えません。"),
  CB_OA01(401, "The access token is unknown or has expired.", "アクセストークンが無効です。"),
  CB_NO02(403, "You have no permission for this.", "この操作の権限がありません。"),
  GAIA_IA02(400, "No app has this API token.", "このAPIトークンはどのアプリのものでもありません。"),
  GAIA_NO01(403, "This API token does not allow the call.", "このAPIトークンではこの操作はできません。"),
  GAIA_NO02(403, "The app cannot be used at the moment.", "このアプリは現在利用できません。"),
  GAIA_FU01(403, "The field %s may not be edited.", "フィールド「%s」は編集できません。"),
  GAIA_AP01(404, "The app (id: %s) was not found.", "アプリ（id: %s）がありません。"),
  GAIA_IL03(
      400, "The action cannot be taken from the record's status.", "現在のステータスではこのアクションを実行できません。"),
  GAIA_SA01(400, "An assignee is needed.", "作業者が必要です。"),
  GAIA_SA02(400, "This user cannot be the assignee.", "このユーザーは作業者にできません。"),
  GAIA_SA04(400, "This action takes no assignee.", "このアクションには作業者を指定できません。"),
  GAIA_NT01(403, "Only an assignee may take the action.", "アクションを実行できるのは作業者だけです。"),
  GAIA_ST02(400, "Process management is off.", "プロセス管理が無効です。"),
  GAIA_RE02(400, "The comment was not found.", "コメントがありません。"),
  GAIA_RE12(400, "Comments are off.", "コメント機能が無効です。"),
  GAIA_IL23(
      400, "An app in a guest space needs the path of its space.", "ゲストスペースのアプリにはスペースのパスが必要です。"),
  GAIA_IL26(400, "The user (code: %s) was not found.", "ユーザー（code: %s）がありません。"),
  GAIA_IL27(400, "The group (code: %s) was not found.", "グループ（code: %s）がありません。"),
  GAIA_IL28(400, "The organization (code: %s) was not found.", "組織（code: %s）がありません。"),
  GAIA_IN06(
      400,
      "The update key %s is not a unique text or number field.",
      "「%s」は重複禁止の文字列または数値フィールドではありません。"),
  GAIA_LO03(
      400,
      "The lookup %s cannot be set, because the field that it looks up is not unique.",
      "ルックアップ「%s」のコピー元のフィールドが重複禁止ではないため、値を設定できません。"),
  GAIA_LO04(
      400,
      "The value %2$s of the field %1$s is not in the looked-up app, or that app may not be viewed.",
      "フィールド「%s」の値「%s」が参照先のアプリにないか、閲覧権限がありません。"),
  GAIA_RE01(404, "The record (id: %s) was not found.", "レコード（id: %s）がありません。"),
  GAIA_RE20(404, "No record has this update key.", "更新キーに一致するレコードがありません。"),
  GAIA_CO02(409, "The revision is not the latest.", "リビジョンが最新ではありません。"),
  GAIA_UN03(409, "Someone else saved the record during this edit.", "編集中に、ほかのユーザーがレコードを更新しました。"),
  GAIA_DA02(
      400,
      "The database is locked and nothing was saved. Try again later.",
      "データベースがロックされているため保存できませんでした。"),
  GAIA_TO04(429, "There are too many concurrent requests.", "同時リクエスト数が上限を超えています。"),
  GAIA_BL01(404, "The file (key: %s) was not found.", "ファイル（key: %s）がありません。"),
  GAIA_CN01(404, "The cursor does not exist or has expired.", "カーソルがないか、期限が切れています。"),
  GAIA_TM12(429, "The domain has too many cursors.", "カーソルの数が上限に達しています。"),
  GAIA_QU01(400, "The limit may be at most 500.", "limitは500以下にしてください。"),
  GAIA_QU02(400, "The offset may be at most 10,000.", "offsetは10,000以下にしてください。"),
  GAIA_IQ03(400, "The field %s does not take this operator.", "フィールド「%s」にこの演算子は使えません。"),
  GAIA_IQ07(
      400,
      "The field %s is in a table, where = and != are not allowed.",
      "テーブル内のフィールド「%s」に=と!=は使えません。"),
  GAIA_IQ10(400, "The field %s has no option %s.", "フィールド「%s」に選択肢「%s」はありません。"),
  GAIA_IQ11(400, "The field %s was not found.", "フィールド「%s」がありません。"),
  GAIA_IQ28(400, "The same record is named twice in the request.", "同じレコードが重複して指定されています。");

  final int status;
  private final String english;
  private final String japanese;

  ErrorCode(int status, String english, String japanese) {
    this.status = status;
    this.english = english;
    this.japanese = japanese;
  }

  RefusalException refusal(Object... arguments) {
    return new RefusalException(status, name(), message(arguments), Map.of());
  }

  BilingualMessage message(Object... arguments) {
    return new BilingualMessage(english, japanese).with(arguments);
  }
}
