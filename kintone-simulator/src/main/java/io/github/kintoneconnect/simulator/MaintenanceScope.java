package io.github.kintoneconnect.simulator;

/** The calls that an app refuses in maintenance mode. Which of the two Kintone does is unknown. */
public enum MaintenanceScope {
  /** Reads and writes of records. */
  RECORDS,
  /** Also reads of the app's description, settings, fields and layout. */
  RECORDS_AND_FORM
}
