package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The definition of one field. It is immutable: each setting returns a changed copy. The label is
 * the code unless one is given.
 */
public final class Field implements Cloneable {
  private static final Pattern CODE = Pattern.compile("[\\p{L}_＿･・＄￥][\\p{L}\\p{N}_＿･・＄￥]{0,127}");

  /**
   * The app that a lookup or a related-records field reads, and the field there that it matches.
   */
  record Relation(
      long app, String relatedField, String ownField, Map<String, String> sourceByTarget) {}

  final FieldType type;
  String code;
  String label;
  boolean required;
  boolean unique;
  boolean defaultNow;
  boolean enabled = true;
  boolean viewable = true;
  boolean editable = true;
  List<String> defaults = List.of();
  List<String> options = List.of();
  List<Field> columns = List.of();
  CalcFormat format = CalcFormat.NUMBER;
  @Nullable Integer minLength;
  @Nullable Integer maxLength;
  @Nullable BigDecimal minValue;
  @Nullable BigDecimal maxValue;
  @Nullable CalcFormula formula;
  @Nullable Relation relation;

  /** Where records keep this field's value. It outlives a rename and is never reused. */
  int slot = -1;

  Field(FieldType type, String code) {
    this.type = type;
    this.code = checked(code);
    this.label = code;
  }

  public static Field text(String code) {
    return new Field(FieldType.SINGLE_LINE_TEXT, code);
  }

  public static Field textArea(String code) {
    return new Field(FieldType.MULTI_LINE_TEXT, code);
  }

  public static Field richText(String code) {
    return new Field(FieldType.RICH_TEXT, code);
  }

  public static Field link(String code) {
    return new Field(FieldType.LINK, code);
  }

  public static Field number(String code) {
    return new Field(FieldType.NUMBER, code);
  }

  public static Field date(String code) {
    return new Field(FieldType.DATE, code);
  }

  public static Field time(String code) {
    return new Field(FieldType.TIME, code);
  }

  public static Field dateTime(String code) {
    return new Field(FieldType.DATETIME, code);
  }

  public static Field users(String code) {
    return new Field(FieldType.USER_SELECT, code);
  }

  public static Field organizations(String code) {
    return new Field(FieldType.ORGANIZATION_SELECT, code);
  }

  public static Field groups(String code) {
    return new Field(FieldType.GROUP_SELECT, code);
  }

  public static Field file(String code) {
    return new Field(FieldType.FILE, code);
  }

  /** A {@code GROUP}: a box around other fields, which is in the form only. */
  public static Field fieldGroup(String code) {
    return new Field(FieldType.GROUP, code);
  }

  public static Field calc(String code, String formula) {
    return new Field(FieldType.CALC, code).formula(formula);
  }

  public static Field dropDown(String code, String... options) {
    return new Field(FieldType.DROP_DOWN, code).options(options);
  }

  /** A radio button, whose default is its first option unless another is given. */
  public static Field radio(String code, String... options) {
    return new Field(FieldType.RADIO_BUTTON, code).options(options).defaultValue(options[0]);
  }

  public static Field checkBox(String code, String... options) {
    return new Field(FieldType.CHECK_BOX, code).options(options);
  }

  public static Field multiSelect(String code, String... options) {
    return new Field(FieldType.MULTI_SELECT, code).options(options);
  }

  public static Field table(String code, Field... columns) {
    return new Field(FieldType.SUBTABLE, code).with(f -> f.columns = List.of(columns));
  }

  /**
   * A lookup of a text or number field in another app. It has the type of that field. The API can
   * set it only while that field is unique.
   */
  public static Field lookup(String code, SimulatedApp app, String keyField) {
    Field key = app.form().field(keyField);
    if (key.type != FieldType.SINGLE_LINE_TEXT && key.type != FieldType.NUMBER) {
      throw new IllegalArgumentException(
          "A lookup needs a text or number field, which " + keyField + " is not");
    }
    return new Field(key.type, code)
        .with(f -> f.relation = new Relation(app.id(), keyField, "", Map.of()));
  }

  /** A {@code REFERENCE_TABLE} of the records in another app whose field equals one of this app. */
  public static Field relatedRecords(
      String code, String ownField, SimulatedApp app, String relatedField) {
    var relation = new Relation(app.id(), app.form().field(relatedField).code, ownField, Map.of());
    return new Field(FieldType.REFERENCE_TABLE, code).with(f -> f.relation = relation);
  }

  public String code() {
    return code;
  }

  public FieldType type() {
    return type;
  }

  public Field label(String text) {
    return with(f -> f.label = text);
  }

  public Field required() {
    return required(true);
  }

  public Field required(boolean on) {
    return with(f -> f.required = on);
  }

  public Field unique() {
    return unique(true);
  }

  public Field unique(boolean on) {
    allowIf(type.canBeUnique(), "be unique");
    return with(f -> f.unique = on);
  }

  /** The default: one value, or several for a list. */
  public Field defaultValue(String... values) {
    return with(f -> f.defaults = List.of(values));
  }

  /** Makes the moment of the insert the default of a date, time or datetime. */
  public Field defaultNow() {
    allowIf(
        type == FieldType.DATE || type == FieldType.TIME || type == FieldType.DATETIME,
        "default to now");
    return with(f -> f.defaultNow = true);
  }

  public Field minLength(int characters) {
    return with(f -> f.minLength = characters);
  }

  public Field maxLength(int characters) {
    return with(f -> f.maxLength = characters);
  }

  public Field minValue(Number value) {
    return with(f -> f.minValue = new BigDecimal(value.toString()));
  }

  public Field maxValue(Number value) {
    return with(f -> f.maxValue = new BigDecimal(value.toString()));
  }

  /** Replaces the options of a choice. Records keep the values that they have. */
  public Field options(String... labels) {
    allowIf(type.isChoice(), "have options");
    return with(f -> f.options = List.of(labels));
  }

  /**
   * Computes a calc or text field from codes, numbers, quoted text, {@code + - * / &}, brackets and
   * {@code SUM}.
   */
  public Field formula(String expression) {
    allowIf(type == FieldType.CALC || type == FieldType.SINGLE_LINE_TEXT, "have a formula");
    return with(f -> f.formula = new CalcFormula(expression));
  }

  public Field format(CalcFormat calcFormat) {
    allowIf(type == FieldType.CALC, "have a format");
    return with(f -> f.format = calcFormat);
  }

  /**
   * Makes a lookup copy a field of the record it finds into a field of this app, which becomes
   * read-only.
   */
  public Field copying(String relatedField, String ownField) {
    allowIf(isLookup(), "copy values unless it is a lookup");
    Relation old = Objects.requireNonNull(relation);
    Map<String, String> copies = new LinkedHashMap<>(old.sourceByTarget());
    copies.put(ownField, relatedField);
    return with(f -> f.relation = new Relation(old.app(), old.relatedField(), "", copies));
  }

  boolean isLookup() {
    return relation != null && type != FieldType.REFERENCE_TABLE;
  }

  boolean isUpdateKey() {
    return unique && (type == FieldType.SINGLE_LINE_TEXT || type == FieldType.NUMBER);
  }

  boolean hasValue() {
    return enabled && !type.isFormOnly();
  }

  /**
   * This field after the field {@code from}, which may be itself or one it refers to, is renamed.
   */
  Field renaming(String from, String to) {
    UnaryOperator<String> rename = name -> name.equals(from) ? checked(to) : name;
    return with(
        f -> {
          f.code = rename.apply(code);
          f.columns = columns.stream().map(column -> column.renaming(from, to)).toList();
          f.formula = formula == null ? null : formula.renaming(rename);
          if (relation != null) {
            Map<String, String> copies = new LinkedHashMap<>();
            relation
                .sourceByTarget()
                .forEach((target, source) -> copies.put(rename.apply(target), source));
            f.relation =
                new Relation(
                    relation.app(),
                    relation.relatedField(),
                    rename.apply(relation.ownField()),
                    copies);
          }
        });
  }

  /** This field without the slot that it had in some form. */
  Field withoutSlot() {
    return with(
        f -> {
          f.slot = -1;
          f.columns = columns.stream().map(Field::withoutSlot).toList();
        });
  }

  Field with(Consumer<Field> change) {
    try {
      Field copy = (Field) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  private void allowIf(boolean allowed, String what) {
    if (!allowed) {
      throw new IllegalArgumentException("The " + type + " field " + code + " cannot " + what);
    }
  }

  private static String checked(String code) {
    if (!CODE.matcher(code).matches()) {
      throw new IllegalArgumentException(
          "'"
              + code
              + "' is not a field code: use up to 128 letters, digits and _＿･・＄￥, and do not start with a digit");
    }
    return code;
  }
}
