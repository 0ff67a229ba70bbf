package io.github.kintoneconnect.client.record;

import io.github.kintoneconnect.client.form.FormFieldType;
import java.util.List;

/** A field's value in Kintone's own terms, with one kind for each {@link FormFieldType.Shape}. */
public sealed interface FieldValue {
  /** Java 17 checks a switch for completeness over an enum, but not over a sealed type. */
  enum Kind {
    SCALAR,
    CHOICES,
    ENTITIES,
    PERSON,
    ATTACHMENTS,
    TABLE
  }

  Kind kind();

  boolean isEmpty();

  /** The value of a scalar field. The empty string clears it. */
  static Scalar scalar(FormFieldType type, String text) {
    return type == FormFieldType.DATE || type == FormFieldType.TIME
        ? new DateOrTime(text)
        : new Text(text);
  }

  /** What an empty field of this type reads as, and what clears it. */
  static FieldValue empty(FormFieldType type) {
    return switch (type.shape()) {
      case SCALAR, NONE -> scalar(type, "");
      case CHOICES -> new Choices(List.of());
      case ENTITIES -> new Entities(List.of());
      case PERSON -> new Person(new DirectoryEntity("", ""));
      case FILES -> new Attachments(List.of());
      case TABLE -> new Table(List.of());
    };
  }

  /** A value that travels as one string. */
  sealed interface Scalar extends FieldValue {
    String text();

    @Override
    default Kind kind() {
      return Kind.SCALAR;
    }

    @Override
    default boolean isEmpty() {
      return text().isEmpty();
    }
  }

  /** Every scalar but a date or a time. */
  record Text(String text) implements Scalar {}

  /** A date or a time, which differ from other scalars in being cleared by null. */
  record DateOrTime(String text) implements Scalar {}

  /** The labels of a multi-choice. */
  record Choices(List<String> labels) implements FieldValue {
    @Override
    public Kind kind() {
      return Kind.CHOICES;
    }

    @Override
    public boolean isEmpty() {
      return labels.isEmpty();
    }
  }

  /** Selected users, groups or organisations. */
  record Entities(List<DirectoryEntity> entities) implements FieldValue {
    @Override
    public Kind kind() {
      return Kind.ENTITIES;
    }

    @Override
    public boolean isEmpty() {
      return entities.isEmpty();
    }
  }

  /** The creator or the modifier. */
  record Person(DirectoryEntity entity) implements FieldValue {
    @Override
    public Kind kind() {
      return Kind.PERSON;
    }

    @Override
    public boolean isEmpty() {
      return entity.code().isEmpty();
    }
  }

  /** The files of an attachment field. */
  record Attachments(List<AttachedFile> files) implements FieldValue {
    @Override
    public Kind kind() {
      return Kind.ATTACHMENTS;
    }

    @Override
    public boolean isEmpty() {
      return files.isEmpty();
    }
  }

  /** The rows of a table. */
  record Table(List<TableRow> rows) implements FieldValue {
    @Override
    public Kind kind() {
      return Kind.TABLE;
    }

    @Override
    public boolean isEmpty() {
      return rows.isEmpty();
    }
  }
}
