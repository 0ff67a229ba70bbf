package io.github.kintoneconnect.sink.config;

/** How a comment says which event it came from. */
public enum CommentMarkerMode {
  INVISIBLE,
  VISIBLE,
  NONE
}
