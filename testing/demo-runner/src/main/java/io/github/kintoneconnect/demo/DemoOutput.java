package io.github.kintoneconnect.demo;

import java.io.PrintStream;

/** Prints the story: numbered steps, and details indented beneath them. */
final class DemoOutput {
  private final PrintStream out;
  private int steps;

  DemoOutput(PrintStream out) {
    this.out = out;
  }

  void step(String title) {
    say("\n" + ++steps + ". " + title);
  }

  void detail(String text) {
    text.lines().forEach(line -> say("   " + line));
  }

  void say(String text) {
    out.println(text);
  }
}
