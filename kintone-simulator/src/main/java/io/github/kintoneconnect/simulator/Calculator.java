package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/**
 * Computes the formulas of a record: those in tables first, then the others in the form's order.
 */
final class Calculator {
  private Calculator() {}

  static void compute(Form form, List<Object> cells) {
    for (Field table : form.fields) {
      if (table.type == FieldType.SUBTABLE) {
        List<Object> rows = new ArrayList<>();
        for (Object stored : Cells.list(Cells.get(cells, table.slot))) {
          List<Object> row = new ArrayList<>(Cells.list(stored));
          computeLevel(
              form,
              table.columns,
              row,
              code -> {
                Field field = form.field(code);
                return table.columns.contains(field)
                    ? List.of(Cells.text(Cells.get(row, field.slot)))
                    : valuesOf(form, cells, field);
              });
          rows.add(row);
        }
        Cells.set(cells, table.slot, rows);
      }
    }
    computeLevel(form, form.fields, cells, code -> valuesOf(form, cells, form.field(code)));
  }

  private static void computeLevel(
      Form form, List<Field> fields, List<Object> cells, Formula.Scope scope) {
    for (Field field : fields) {
      if (field.formula != null) {
        String result = field.formula.evaluate(scope);
        if (field.type == FieldType.CALC) {
          BigDecimal number = Scalars.magnitude(result);
          result = number == null ? "" : field.format.show(number, form.precision);
        }
        Cells.set(cells, field.slot, result);
      }
    }
  }

  private static List<String> valuesOf(Form form, List<Object> cells, Field field) {
    Field table = form.tableOf(field);
    return table == null
        ? List.of(Cells.text(Cells.get(cells, field.slot)))
        : Cells.column(Cells.get(cells, table.slot), field.slot).stream().map(Cells::text).toList();
  }
}
