package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import java.math.BigDecimal;
import java.util.Set;
import java.util.stream.Collectors;

/** Whether a lookup's copy is what Kintone would copy now. The two fields' types can differ. */
final class CopyComparison {
  /** Far beyond the 30 digits that Kintone keeps. */
  private static final int MAX_SCALE = 100;

  private CopyComparison() {}

  static boolean isCurrent(
      FormField copyField,
      FieldValue copy,
      FormField originField,
      FieldValue origin,
      NumberPrecision precision) {
    if (items(copy).equals(items(origin))) {
      return true;
    }
    if (!(copy instanceof FieldValue.Scalar copied && origin instanceof FieldValue.Scalar value)) {
      return false;
    } else if (copyField.type() == FormFieldType.RADIO_BUTTON && value.isEmpty()) {
      return copyField.defaultValue().values().contains(copied.text());
    } else if (copyField.type() != FormFieldType.NUMBER) {
      return false;
    }
    String number =
        originField.type() == FormFieldType.RECORD_NUMBER
            ? RefreshedLookup.recordId(value.text()).orElse("")
            : value.text();
    try {
      BigDecimal exact = new BigDecimal(number);
      BigDecimal stored = new BigDecimal(copied.text());
      return stored.compareTo(exact) == 0
          || (Math.abs((long) exact.scale()) <= MAX_SCALE
              && stored.compareTo(exact.setScale(precision.decimalPlaces(), precision.rounding()))
                  == 0);
    } catch (NumberFormatException emptyOrNoNumber) {
      return false;
    }
  }

  /** A person is their code, since a changed name shows in every copy by itself. */
  private static Set<String> items(FieldValue value) {
    if (value.isEmpty()) {
      return Set.of();
    }
    return switch (value.kind()) {
      case SCALAR -> Set.of(((FieldValue.Scalar) value).text());
      case CHOICES -> Set.copyOf(((FieldValue.Choices) value).labels());
      case ENTITIES ->
          ((FieldValue.Entities) value)
              .entities().stream().map(DirectoryEntity::code).collect(Collectors.toSet());
      case PERSON -> Set.of(((FieldValue.Person) value).entity().code());
      // Kintone lets no lookup copy these.
      case ATTACHMENTS, TABLE -> Set.of();
    };
  }
}
