package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/**
 * Computes the formulas of a record: those in tables first, then the others in the form's order.
 */
final class FormulaCalculator {
  private FormulaCalculator() {}

  static void compute(FormDefinition form, List<Object> cells) {
    for (Field table : form.fields) {
      if (table.type == FieldType.SUBTABLE) {
        List<Object> rows = new ArrayList<>();
        for (Object stored : StoredValues.list(StoredValues.get(cells, table.slot))) {
          List<Object> row = new ArrayList<>(StoredValues.list(stored));
          computeLevel(
              form,
              table.columns,
              row,
              code -> {
                Field field = form.field(code);
                return table.columns.contains(field)
                    ? List.of(StoredValues.text(StoredValues.get(row, field.slot)))
                    : valuesOf(form, cells, field);
              });
          rows.add(row);
        }
        StoredValues.set(cells, table.slot, rows);
      }
    }
    computeLevel(form, form.fields, cells, code -> valuesOf(form, cells, form.field(code)));
  }

  private static void computeLevel(
      FormDefinition form, List<Field> fields, List<Object> cells, CalcFormula.Scope scope) {
    for (Field field : fields) {
      if (field.formula != null) {
        String result = field.formula.evaluate(scope);
        if (field.type == FieldType.CALC) {
          BigDecimal number = ScalarFormats.magnitude(result);
          result = number == null ? "" : field.format.show(number, form.precision);
        }
        StoredValues.set(cells, field.slot, result);
      }
    }
  }

  private static List<String> valuesOf(FormDefinition form, List<Object> cells, Field field) {
    Field table = form.tableOf(field);
    return table == null
        ? List.of(StoredValues.text(StoredValues.get(cells, field.slot)))
        : StoredValues.column(StoredValues.get(cells, table.slot), field.slot).stream()
            .map(StoredValues::text)
            .toList();
  }
}
