package io.github.kintoneconnect.client.form;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/** The types that a form gives its fields, under Kintone's names. */
public enum FormFieldType {
  SINGLE_LINE_TEXT(Shape.SCALAR),
  MULTI_LINE_TEXT(Shape.SCALAR),
  RICH_TEXT(Shape.SCALAR),
  LINK(Shape.SCALAR),
  NUMBER(Shape.SCALAR),
  CALC(Shape.SCALAR),
  DATE(Shape.SCALAR),
  TIME(Shape.SCALAR),
  DATETIME(Shape.SCALAR),
  DROP_DOWN(Shape.SCALAR),
  RADIO_BUTTON(Shape.SCALAR),
  RECORD_NUMBER(Shape.SCALAR),
  CREATED_TIME(Shape.SCALAR),
  UPDATED_TIME(Shape.SCALAR),
  STATUS(Shape.SCALAR),
  CHECK_BOX(Shape.CHOICES),
  MULTI_SELECT(Shape.CHOICES),
  CATEGORY(Shape.CHOICES),
  USER_SELECT(Shape.ENTITIES),
  ORGANIZATION_SELECT(Shape.ENTITIES),
  GROUP_SELECT(Shape.ENTITIES),
  STATUS_ASSIGNEE(Shape.ENTITIES),
  CREATOR(Shape.PERSON),
  MODIFIER(Shape.PERSON),
  FILE(Shape.FILES),
  SUBTABLE(Shape.TABLE),
  GROUP(Shape.NONE),
  REFERENCE_TABLE(Shape.NONE),
  /** A type that Kintone added after this was written. */
  UNKNOWN(Shape.NONE);

  /** What a value of the type looks like in a record. */
  public enum Shape {
    SCALAR,
    CHOICES,
    ENTITIES,
    PERSON,
    FILES,
    TABLE,
    NONE
  }

  private static final Map<String, FormFieldType> BY_NAME =
      Arrays.stream(values()).collect(Collectors.toUnmodifiableMap(Enum::name, type -> type));

  private final Shape shape;

  FormFieldType(Shape shape) {
    this.shape = shape;
  }

  public static FormFieldType named(String name) {
    return BY_NAME.getOrDefault(name, UNKNOWN);
  }

  public Shape shape() {
    return shape;
  }
}
