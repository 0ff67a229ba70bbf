package io.github.kintoneconnect.client.record;

import io.github.kintoneconnect.client.form.FormFieldType;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The field codes of a page's records, or of one table's rows, so that each of those needs only an
 * array. A hash table for each is slower to fill and to search, and takes more memory.
 */
final class FieldCodeIndex {
  private final Map<String, Column> byCode = new HashMap<>();
  private final List<String> codes = new ArrayList<>();

  /** A code's place in the arrays, and what was last read under it. */
  static final class Column {
    final int place;
    String typeName = "";
    FormFieldType type = FormFieldType.UNKNOWN;
    private @Nullable FieldCodeIndex cells;

    private Column(int place) {
      this.place = place;
    }

    /** The columns of this field's rows, if it is a table. */
    FieldCodeIndex cells() {
      if (cells == null) {
        cells = new FieldCodeIndex();
      }
      return cells;
    }
  }

  int size() {
    return codes.size();
  }

  /** Gives a new code the next place. */
  Column of(String code) {
    Column column = byCode.get(code);
    if (column == null) {
      column = new Column(codes.size());
      byCode.put(code, column);
      codes.add(code);
    }
    return column;
  }

  /** Each code's type, those of tables' cells included. */
  Map<String, FormFieldType> types() {
    Map<String, FormFieldType> types = new HashMap<>();
    byCode.forEach(
        (code, column) -> {
          types.put(code, column.type);
          if (column.cells != null) {
            types.putAll(column.cells.types());
          }
        });
    return types;
  }

  /** An unmodifiable map of the values, in which a null or a missing place is an absent field. */
  Map<String, FieldValue> map(@Nullable FieldValue[] values) {
    return new Values(values);
  }

  private final class Values extends AbstractMap<String, FieldValue> {
    private final @Nullable FieldValue[] values;
    private final int size;

    Values(@Nullable FieldValue[] values) {
      int present = 0;
      for (FieldValue value : values) {
        present += value == null ? 0 : 1;
      }
      this.values = values;
      this.size = present;
    }

    @Override
    public @Nullable FieldValue get(@Nullable Object code) {
      Column column = byCode.get(code);
      return column == null || column.place >= values.length ? null : values[column.place];
    }

    @Override
    public boolean containsKey(@Nullable Object code) {
      return get(code) != null;
    }

    @Override
    public int size() {
      return size;
    }

    @Override
    public Set<Entry<String, FieldValue>> entrySet() {
      return new AbstractSet<>() {
        @Override
        public Iterator<Entry<String, FieldValue>> iterator() {
          return IntStream.range(0, values.length)
              .filter(place -> values[place] != null)
              .mapToObj(place -> Map.entry(codes.get(place), Objects.requireNonNull(values[place])))
              .iterator();
        }

        @Override
        public int size() {
          return size;
        }
      };
    }
  }
}
