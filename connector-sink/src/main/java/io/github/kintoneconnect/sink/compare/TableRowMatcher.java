package io.github.kintoneconnect.sink.compare;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives an event's rows the ids of the stored rows that they continue: first equal rows, then the
 * most alike, then those in the same place. Kintone would replace every row sent without an id.
 */
final class TableRowMatcher {
  /** Comparing each changed row with each other is quadratic, and a table holds 5,000. */
  private static final long MAX_PAIRS = 250_000;

  private final WritableForm form;
  private final FieldComparison comparison;
  private final List<FormField> columns;

  /** The columns whose stored cells stay, whatever the event has for them. */
  private final Collection<String> keptColumns;

  /** The columns by which a row is recognised. Others may differ although the event is silent. */
  private final List<FormField> identifyingColumns;

  /** What a row is recognised by. Of its files only the names count, as contents can be missing. */
  private record Signature(List<Object> cells, Set<String> files) {}

  TableRowMatcher(
      WritableForm form,
      FormField table,
      FieldComparison comparison,
      Collection<String> keptColumns) {
    this.form = form;
    this.comparison = comparison;
    this.keptColumns = keptColumns;
    this.columns =
        table.columns().stream()
            .filter(column -> column.access() == FieldWritability.WRITABLE)
            .toList();
    this.identifyingColumns =
        columns.stream()
            .filter(
                column -> valueIfOmitted(column) != null && !keptColumns.contains(column.code()))
            .toList();
  }

  FieldValue valueToSend(List<TableRow> wanted, List<TableRow> stored) {
    int[] partner = partners(wanted, stored);
    List<TableRow> rows = new ArrayList<>();
    for (int i = 0; i < partner.length; i++) {
      rows.add(
          rowToSend(
              wanted.get(i),
              partner[i] < 0 ? new TableRow(null, Map.of()) : stored.get(partner[i])));
    }
    return new FieldValue.Table(rows);
  }

  FieldValue withStoredCells(List<TableRow> wanted, List<TableRow> stored) {
    int[] partner = partners(wanted, stored);
    List<TableRow> rows = new ArrayList<>();
    for (int i = 0; i < partner.length; i++) {
      Map<String, FieldValue> cells = new LinkedHashMap<>(wanted.get(i).cells());
      for (FormField column : columns) {
        if (partner[i] >= 0 && keptColumns.contains(column.code())) {
          // A cell that is omitted stays if it holds files or is hidden, and is otherwise reset.
          FieldValue old =
              column.type() == FormFieldType.FILE
                  ? null
                  : stored.get(partner[i]).cells().get(column.code());
          cells.compute(column.code(), (code, given) -> old);
        }
      }
      rows.add(new TableRow(wanted.get(i).id(), cells));
    }
    return new FieldValue.Table(rows);
  }

  /** For each wanted row, the index of the stored row that it continues, or -1. */
  private int[] partners(List<TableRow> wanted, List<TableRow> stored) {
    int[] partner = new int[wanted.size()];
    Arrays.fill(partner, -1);
    if (!stored.isEmpty()) {
      pair(
          wanted.stream().map(this::signature).toList(),
          stored.stream().map(this::signature).toList(),
          partner);
    }
    return partner;
  }

  boolean same(List<TableRow> sent, List<TableRow> stored) {
    return sent.size() == stored.size()
        && IntStream.range(0, sent.size()).allMatch(i -> same(sent.get(i), stored.get(i)));
  }

  private boolean same(TableRow sent, TableRow stored) {
    return columns.stream()
        .allMatch(
            column -> {
              if (stored.id() != null && !stored.cells().containsKey(column.code())) {
                // The stored cell is hidden, so nothing is known to equal it.
                return !sent.cells().containsKey(column.code());
              }
              FieldValue cell = cell(sent, column);
              return cell == null || comparison.same(column.code(), cell, cell(stored, column));
            });
  }

  private static void pair(List<Signature> wanted, List<Signature> stored, int[] partner) {
    Set<Integer> free = new TreeSet<>(IntStream.range(0, stored.size()).boxed().toList());
    // An event that names no file may just not know of any, so that tells no row from another.
    List<Integer> withFiles =
        unpaired(partner).stream().filter(row -> !wanted.get(row).files().isEmpty()).toList();
    pairEqual(withFiles, wanted::get, stored::get, partner, free);
    pairEqual(
        unpaired(partner),
        row -> wanted.get(row).cells(),
        old -> stored.get(old).cells(),
        partner,
        free);
    List<Integer> changed = unpaired(partner);
    record Pair(int wanted, int stored, long similarity) {}
    List<Pair> pairs = new ArrayList<>();
    boolean few = (long) changed.size() * free.size() <= MAX_PAIRS;
    for (int row : changed) {
      for (int old : few ? free : Set.of(row)) {
        long similarity = free.contains(old) ? similarity(wanted.get(row), stored.get(old)) : -1;
        if (similarity > 0 || (similarity == 0 && row == old)) {
          pairs.add(new Pair(row, old, similarity));
        }
      }
    }
    pairs.sort(
        Comparator.comparingLong((Pair pair) -> -pair.similarity())
            .thenComparingInt(pair -> Math.abs(pair.wanted() - pair.stored())));
    for (Pair pair : pairs) {
      if (partner[pair.wanted()] < 0 && free.remove(pair.stored())) {
        partner[pair.wanted()] = pair.stored();
      }
    }
  }

  private static List<Integer> unpaired(int[] partner) {
    return IntStream.range(0, partner.length).filter(row -> partner[row] < 0).boxed().toList();
  }

  private static void pairEqual(
      List<Integer> rows,
      IntFunction<Object> wanted,
      IntFunction<Object> stored,
      int[] partner,
      Set<Integer> free) {
    if (rows.isEmpty()) {
      return;
    }
    Map<Object, Deque<Integer>> equals = new HashMap<>();
    for (int old : free) {
      equals.computeIfAbsent(stored.apply(old), unused -> new ArrayDeque<>()).add(old);
    }
    for (int row : rows) {
      Deque<Integer> equal = equals.get(wanted.apply(row));
      if (equal != null && !equal.isEmpty()) {
        partner[row] = equal.remove();
        free.remove(partner[row]);
      }
    }
  }

  private static long similarity(Signature a, Signature b) {
    return similarity(a.cells(), b.cells())
        + a.files().stream().filter(b.files()::contains).count();
  }

  /** Cells that are both empty say nothing about two rows. */
  private static long similarity(List<Object> a, List<Object> b) {
    return IntStream.range(0, a.size())
        .filter(
            i -> a.get(i).equals(b.get(i)) && !a.get(i).equals("") && !a.get(i).equals(Set.of()))
        .count();
  }

  private Signature signature(TableRow row) {
    return new Signature(
        identifyingColumns.stream()
            .map(
                column ->
                    comparison.comparableValue(
                        column.code(), Objects.requireNonNull(cell(row, column))))
            .toList(),
        row.cells().values().stream()
            .flatMap(RowAndFileIds::files)
            .map(AttachedFile::name)
            .filter(name -> !name.isEmpty())
            .collect(Collectors.toSet()));
  }

  /** A row sent with an id is merged, so a cell that the event omits is reset as in a new row. */
  private TableRow rowToSend(TableRow wanted, TableRow stored) {
    Map<String, FieldValue> cells = new LinkedHashMap<>();
    wanted
        .cells()
        .forEach(
            (code, cell) ->
                cells.put(code, comparison.valueToSend(code, cell, stored.cells().get(code))));
    for (FormField column : identifyingColumns) {
      FieldValue old = stored.cells().get(column.code());
      FieldValue valueIfOmitted = Objects.requireNonNull(valueIfOmitted(column));
      if (old != null && !comparison.same(column.code(), valueIfOmitted, old)) {
        cells.putIfAbsent(column.code(), valueIfOmitted);
      }
    }
    return new TableRow(stored.id(), cells);
  }

  private @Nullable FieldValue cell(TableRow row, FormField column) {
    return row.cells().getOrDefault(column.code(), valueIfOmitted(column));
  }

  /** What an omitted cell stands for; null where it keeps its value, as files do. */
  private @Nullable FieldValue valueIfOmitted(FormField column) {
    return column.type() == FormFieldType.FILE ? null : form.defaultOf(column.code());
  }
}
