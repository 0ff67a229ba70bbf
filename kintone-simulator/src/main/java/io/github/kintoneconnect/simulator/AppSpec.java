package io.github.kintoneconnect.simulator;

import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The definition of an app to create. One spec can create several apps with the same form. */
public final class AppSpec {
  final String name;
  long id;
  long guestSpace;
  long space;
  String code = "";
  NumberPrecisionSetting precision = NumberPrecisionSetting.DEFAULT;
  boolean hiddenSeconds;
  Duration searchLag = Duration.ofSeconds(3);
  int searchLimit = 100_000;
  private final List<Field> fields = new ArrayList<>();
  private List<String> statuses = List.of();
  private List<String> categories = List.of();
  private boolean japanese;

  private AppSpec(String name) {
    this.name = name;
  }

  public static AppSpec named(String name) {
    return new AppSpec(name);
  }

  /** Adds fields, after those already given. */
  public AppSpec fields(Field... more) {
    fields.addAll(List.of(more));
    return this;
  }

  /** Chooses the app's id. Otherwise it gets the next free one. */
  public AppSpec id(long appId) {
    id = appId;
    return this;
  }

  /** Sets an app code, so that record numbers read {@code CODE-12}. */
  public AppSpec code(String appCode) {
    code = appCode;
    return this;
  }

  /** Puts the app in an ordinary space, which leaves its path as it is. */
  public AppSpec space(long spaceId) {
    space = spaceId;
    return this;
  }

  public AppSpec guestSpace(long spaceId) {
    guestSpace = spaceId;
    return this;
  }

  /** Gives the system fields codes such as {@code 更新日時} in place of {@code Updated_datetime}. */
  public AppSpec japanese() {
    japanese = true;
    return this;
  }

  public AppSpec numberPrecision(int digits, int decimalPlaces, RoundingMode rounding) {
    precision = new NumberPrecisionSetting(digits, decimalPlaces, rounding);
    return this;
  }

  /** Turns process management on. New records start in the first status. */
  public AppSpec statuses(String... names) {
    statuses = List.of(names);
    return this;
  }

  /** Turns categories on. */
  public AppSpec categories(String... names) {
    categories = List.of(names);
    return this;
  }

  /**
   * Makes queries compare and sort created and updated times by the seconds that the API does not
   * show.
   */
  public AppSpec hiddenSeconds() {
    hiddenSeconds = true;
    return this;
  }

  /** Sets how long after its commit {@code like} sees a change, which is otherwise 3 s. */
  public AppSpec searchLag(Duration lag) {
    searchLag = lag;
    return this;
  }

  /** Lowers the 100,000 hits at which {@code like} stops with a warning. */
  public AppSpec searchLimit(int hits) {
    searchLimit = hits;
    return this;
  }

  FormDefinition form() {
    List<Field> all =
        new ArrayList<>(
            List.of(
                system(FieldType.RECORD_NUMBER, "Record_number", "レコード番号"),
                system(FieldType.CREATOR, "Created_by", "作成者"),
                system(FieldType.CREATED_TIME, "Created_datetime", "作成日時"),
                system(FieldType.MODIFIER, "Updated_by", "更新者"),
                system(FieldType.UPDATED_TIME, "Updated_datetime", "更新日時"),
                switchable(system(FieldType.STATUS, "Status", "ステータス"), statuses),
                switchable(system(FieldType.STATUS_ASSIGNEE, "Assignee", "作業者"), statuses),
                switchable(system(FieldType.CATEGORY, "Categories", "カテゴリー"), categories)));
    fields.forEach(field -> all.add(field.withoutSlot()));
    return new FormDefinition(all, precision, code);
  }

  private Field system(FieldType type, String englishCode, String japaneseCode) {
    return new Field(type, japanese ? japaneseCode : englishCode)
        .label(japanese ? japaneseCode : englishCode.replace('_', ' '));
  }

  static Field switchable(Field field, List<String> options) {
    return field.with(
        f -> {
          f.enabled = !options.isEmpty();
          f.options = options;
        });
  }
}
