package io.github.kintoneconnect.simulator;

import java.math.RoundingMode;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Changes a running app's form and settings. Each change raises the form's revision, and no
 * record's revision or time.
 */
public final class FormEditor {
  private final DomainState domain;
  private final AppState app;

  FormEditor(DomainState domain, AppState app) {
    this.domain = domain;
    this.app = app;
  }

  public long revision() {
    return domain.locked(() -> app.form.revision);
  }

  public Field field(String code) {
    return domain.locked(() -> app.form.field(code));
  }

  /** The code of a system field, such as {@code UPDATED_TIME}. */
  public String systemCode(FieldType type) {
    return domain.locked(() -> app.form.system(type).code);
  }

  /** Adds a field. It is empty in existing records, unless it has a formula. */
  public FormEditor add(Field field) {
    return fields(fields -> appended(fields, field));
  }

  public FormEditor addColumn(String table, Field column) {
    if (field(table).type != FieldType.SUBTABLE) {
      throw new IllegalArgumentException(table + " is not a table");
    }
    return change(table, field -> field.with(f -> f.columns = appended(field.columns, column)));
  }

  /** Removes a field and its values. */
  public FormEditor remove(String code) {
    if (field(code).type.isSystem()) {
      throw new IllegalArgumentException("The system field " + code + " cannot be removed");
    }
    return fields(fields -> replaced(fields, code, field -> Stream.empty()));
  }

  /** Changes the code of any field, a system field too. It keeps its values. */
  public FormEditor rename(String from, String to) {
    String code = field(from).code;
    return fields(fields -> fields.stream().map(field -> field.renaming(code, to)).toList());
  }

  /**
   * Changes a field's settings, as in {@code change("name", Field::required)}. Existing values are
   * not checked again.
   */
  public FormEditor change(String code, UnaryOperator<Field> change) {
    return fields(
        fields -> {
          Field old = app.form.field(code);
          Field changed = change.apply(old);
          if (changed.type != old.type) {
            throw new IllegalArgumentException(
                "A field keeps its type: remove " + code + " and add it again");
          }
          return replaced(fields, code, field -> Stream.of(changed.with(f -> f.slot = old.slot)));
        });
  }

  /** Changes the label of any field. Labels may repeat. */
  public FormEditor relabel(String code, String label) {
    return change(code, field -> field.label(label));
  }

  public FormEditor addOption(String code, String label) {
    return change(
        code,
        field ->
            field.options(
                Stream.concat(field.options.stream(), Stream.of(label)).toArray(String[]::new)));
  }

  /** Grants or takes away API callers' permission to view a field. It stays in the form. */
  public FormEditor viewable(String code, boolean on) {
    return change(code, field -> field.with(f -> f.viewable = on));
  }

  /** Grants or takes away API callers' permission to edit a field ({@code GAIA_FU01}). */
  public FormEditor editable(String code, boolean on) {
    return change(code, field -> field.with(f -> f.editable = on));
  }

  /** Turns process management on with these statuses, or off with none. */
  public FormEditor statuses(String... names) {
    domain.run(
        () -> {
          switchTo(names, FieldType.STATUS, FieldType.STATUS_ASSIGNEE);
          app.process.noteStatuses(app.form);
        });
    return this;
  }

  /** Turns comments on or off. They are kept while they are off. */
  public FormEditor comments(boolean on) {
    return changeSetting(() -> app.comments.enabled = on);
  }

  /** Turns categories on with these names, or off with none. */
  public FormEditor categories(String... names) {
    return switchTo(names, FieldType.CATEGORY);
  }

  /** Changes the precision. Existing numbers keep their digits. */
  public FormEditor numberPrecision(int digits, int decimalPlaces, RoundingMode rounding) {
    return revise(
        form ->
            form.next(
                form.fields,
                new NumberPrecisionSetting(digits, decimalPlaces, rounding),
                form.appCode));
  }

  public FormEditor appCode(String code) {
    return revise(form -> form.next(form.fields, form.precision, code));
  }

  FormEditor changeSetting(Runnable change) {
    return fields(
        fields -> {
          change.run();
          return fields;
        });
  }

  private FormEditor switchTo(String[] names, FieldType... types) {
    return fields(
        fields ->
            fields.stream()
                .map(
                    field ->
                        List.of(types).contains(field.type)
                            ? AppSpec.switchable(field, List.of(names))
                            : field)
                .toList());
  }

  private FormEditor fields(UnaryOperator<List<Field>> change) {
    return revise(form -> form.next(change.apply(form.fields), form.precision, form.appCode));
  }

  private FormEditor revise(UnaryOperator<FormDefinition> change) {
    domain.run(
        () -> {
          FormDefinition old = app.form;
          FormDefinition next = change.apply(old);
          app.store.index(next);
          app.form = next;
          if (!formulas(old.fields).containsAll(formulas(next.fields))) {
            recompute();
          }
        });
    return this;
  }

  private void recompute() {
    app.store.rewrite(
        row -> {
          List<Object> cells = row.cells();
          FormulaCalculator.compute(app.form, cells);
          return row.withCells(cells);
        });
  }

  private static List<String> formulas(List<Field> fields) {
    return fields.stream()
        .flatMap(
            field ->
                field.formula == null
                    ? formulas(field.columns).stream()
                    : Stream.of(field.slot + " " + field.format + " " + field.formula.text()))
        .toList();
  }

  /** The field may come from another form, where it had a slot. */
  private static List<Field> appended(List<Field> fields, Field field) {
    return Stream.concat(fields.stream(), Stream.of(field.withoutSlot())).toList();
  }

  private static List<Field> replaced(
      List<Field> fields, String code, Function<Field, Stream<Field>> replacement) {
    return fields.stream()
        .flatMap(
            field ->
                field.code.equals(code)
                    ? replacement.apply(field)
                    : Stream.of(
                        field.with(f -> f.columns = replaced(field.columns, code, replacement))))
        .toList();
  }
}
