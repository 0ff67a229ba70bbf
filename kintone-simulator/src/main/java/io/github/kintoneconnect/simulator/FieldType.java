package io.github.kintoneconnect.simulator;

/** The field types of a form, named as in Kintone's API. */
public enum FieldType {
  SINGLE_LINE_TEXT,
  MULTI_LINE_TEXT,
  RICH_TEXT,
  LINK,
  NUMBER,
  CALC,
  DATE,
  TIME,
  DATETIME,
  DROP_DOWN,
  RADIO_BUTTON,
  CHECK_BOX,
  MULTI_SELECT,
  USER_SELECT,
  ORGANIZATION_SELECT,
  GROUP_SELECT,
  FILE,
  SUBTABLE,
  GROUP,
  REFERENCE_TABLE,
  RECORD_NUMBER,
  CREATOR,
  CREATED_TIME,
  MODIFIER,
  UPDATED_TIME,
  STATUS,
  STATUS_ASSIGNEE,
  CATEGORY;

  boolean isSystem() {
    return isCreatedOrUpdatedField() || isSwitchable() || this == RECORD_NUMBER;
  }

  /** Who saved a record and when, which only an insert may supply. */
  boolean isCreatedOrUpdatedField() {
    return this == CREATOR || this == CREATED_TIME || this == MODIFIER || this == UPDATED_TIME;
  }

  boolean isSwitchable() {
    return this == STATUS || this == STATUS_ASSIGNEE || this == CATEGORY;
  }

  boolean isFormOnly() {
    return this == GROUP || this == REFERENCE_TABLE;
  }

  boolean isChoice() {
    return this == DROP_DOWN || this == RADIO_BUTTON || this == CHECK_BOX || this == MULTI_SELECT;
  }

  boolean isEntityList() {
    return this == USER_SELECT
        || this == ORGANIZATION_SELECT
        || this == GROUP_SELECT
        || this == STATUS_ASSIGNEE;
  }

  boolean isList() {
    return isEntityList()
        || this == CHECK_BOX
        || this == MULTI_SELECT
        || this == CATEGORY
        || this == FILE
        || this == SUBTABLE;
  }

  boolean canBeUnique() {
    return this == SINGLE_LINE_TEXT
        || this == NUMBER
        || this == LINK
        || this == DATE
        || this == DATETIME;
  }
}
