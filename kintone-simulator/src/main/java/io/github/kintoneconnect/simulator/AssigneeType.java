package io.github.kintoneconnect.simulator;

/** How the candidates of a status become its assignees. */
public enum AssigneeType {
  /** Whoever takes the action that leads here picks one. */
  ONE,
  /** All are assigned, and the status moves on once each has acted. */
  ALL,
  /** All are assigned, and the first to act moves it on. */
  ANY
}
