package io.github.kintoneconnect.sink.config;

/** What insert mode does when it cannot know whether its records were added. */
public enum LostResponseMode {
  FAIL,
  RESEND
}
