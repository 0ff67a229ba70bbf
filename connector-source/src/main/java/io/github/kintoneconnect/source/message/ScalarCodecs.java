package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.CalculationFormat;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.source.config.MessageFormat;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;

/** How each type of single value is read. */
final class ScalarCodecs {
  /**
   * The most decimals that any app keeps. The app's own setting would not do: old values outlive
   * it, and Avro reads a decimal under a changed scale as a different number.
   */
  private static final int SCALE = 10;

  /** The widest decimal of most warehouses. */
  private static final int USUAL_PRECISION = 38;

  private static final int MAX_NUMBER_LENGTH = 100;
  private static final int DIGITS_IN_ANY_DOUBLE = 15;
  private static final long DAY_MILLIS = 86_400_000;

  private final MessageFormat format;
  private final int precision;

  private interface TextReader {
    Object read(String text, ConversionContext conversion);
  }

  ScalarCodecs(MessageFormat format, NumberPrecision app) {
    this.format = format;
    this.precision = Math.max(USUAL_PRECISION, app.integerDigits() + SCALE);
  }

  FieldCodec of(FormField field, String name) {
    return switch (field.type()) {
      case SINGLE_LINE_TEXT, MULTI_LINE_TEXT, RICH_TEXT, LINK ->
          FieldCodec.of(
              SchemaBuilder.string(), (value, conversion) -> ((FieldValue.Scalar) value).text());
      case NUMBER -> number(name);
      case DATE -> date(name);
      case TIME -> time(name);
      case DATETIME, CREATED_TIME, UPDATED_TIME -> datetime(name);
      case CALC -> calc(Objects.requireNonNull(field.calcFormat()), name);
      case DROP_DOWN, RADIO_BUTTON, RECORD_NUMBER, STATUS -> verbatim(name);
      case CHECK_BOX,
          MULTI_SELECT,
          CATEGORY,
          USER_SELECT,
          ORGANIZATION_SELECT,
          GROUP_SELECT,
          STATUS_ASSIGNEE,
          CREATOR,
          MODIFIER,
          FILE,
          SUBTABLE,
          GROUP,
          REFERENCE_TABLE,
          UNKNOWN ->
          throw new IllegalArgumentException(field.type() + " does not hold a single value.");
    };
  }

  /** For a business key, which is a number or a line of text. */
  FieldCodec key(boolean isNumber, String name) {
    return isNumber ? number(name) : verbatim(name);
  }

  private FieldCodec calc(CalculationFormat calcFormat, String name) {
    return switch (calcFormat) {
      case NUMBER, NUMBER_DIGIT -> number(name);
      case DATE -> date(name);
      case TIME -> time(name);
      case DATETIME -> datetime(name);
      case HOUR_MINUTE, DAY_HOUR_MINUTE, UNKNOWN -> verbatim(name);
    };
  }

  private FieldCodec number(String name) {
    return switch (format.decimals()) {
      case STRING -> verbatim(name);
      case PRECISE ->
          parsed(
              Decimal.builder(SCALE)
                  .parameter("connect.decimal.precision", Integer.toString(precision)),
              name,
              (text, conversion) -> decimal(text));
      case DOUBLE ->
          parsed(
              SchemaBuilder.float64(),
              name,
              (text, conversion) -> {
                BigDecimal exact = bounded(text);
                double near = Double.parseDouble(text);
                if (exact.precision() > DIGITS_IN_ANY_DOUBLE
                    && BigDecimal.valueOf(near).compareTo(exact) != 0) {
                  conversion.odd(name, text);
                }
                return near;
              });
    };
  }

  private BigDecimal decimal(String text) {
    BigDecimal scaled = bounded(text).setScale(SCALE, RoundingMode.UNNECESSARY);
    if (scaled.precision() > precision) {
      throw new ArithmeticException();
    }
    return scaled;
  }

  /** Refuses an exponent that would take long to multiply out. */
  private static BigDecimal bounded(String text) {
    BigDecimal number = text.length() > MAX_NUMBER_LENGTH ? null : new BigDecimal(text);
    if (number == null || Math.abs((long) number.scale()) > MAX_NUMBER_LENGTH) {
      throw new ArithmeticException();
    }
    return number;
  }

  private FieldCodec date(String name) {
    return temporal(
        Date.builder(),
        name,
        text -> Math.multiplyExact(IsoTimes.date(text).toEpochDay(), DAY_MILLIS));
  }

  private FieldCodec time(String name) {
    return temporal(Time.builder(), name, text -> IsoTimes.time(text).toNanoOfDay() / 1_000_000);
  }

  private FieldCodec datetime(String name) {
    return temporal(Timestamp.builder(), name, text -> IsoTimes.instant(text).toEpochMilli());
  }

  private FieldCodec temporal(SchemaBuilder type, String name, ToLongFunction<String> millis) {
    if (format.temporals() == MessageFormat.Temporals.CONNECT) {
      return parsed(
          type,
          name,
          (text, conversion) ->
              java.util.Date.from(Instant.ofEpochMilli(millis.applyAsLong(text))));
    }
    return verbatim(name);
  }

  private static FieldCodec verbatim(String name) {
    return parsed(SchemaBuilder.string(), name, (text, conversion) -> text);
  }

  /** Empty is null, and so is text that the type cannot hold, which is reported. */
  private static FieldCodec parsed(SchemaBuilder type, String name, TextReader reader) {
    return FieldCodec.of(
        type,
        (value, conversion) -> {
          String text = ((FieldValue.Scalar) value).text();
          try {
            return text.isEmpty() ? null : reader.read(text, conversion);
          } catch (NumberFormatException | ArithmeticException | DateTimeException odd) {
            conversion.odd(name, text);
            return null;
          }
        });
  }
}
