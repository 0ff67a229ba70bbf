package io.github.kintoneconnect.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Holds a parser to one rule: any input gets a result or a clear error, without running away. The
 * properties {@code fuzz.seed} and {@code fuzz.scale} choose other inputs, and more.
 */
public final class Fuzz {
  private static final long SEED = Long.parseLong(System.getProperty("fuzz.seed", "1"));
  private static final int SCALE = Integer.parseInt(System.getProperty("fuzz.scale", "1"));

  /** Of the thread's own CPU time, so that a loaded machine does not reach it. */
  private static final Duration RUNAWAY = Duration.ofSeconds(3);

  private static final Pattern UNCLEAR =
      Pattern.compile(
          "Exception|java\\.[a-z]+\\.|For input string|out of bounds|^null$|^$|[\\r\\n]");

  /** Makes one input. */
  public interface Inputs {
    String next(Mutator mutator) throws IOException;
  }

  /** Parses an input, and asserts what must hold of the result. */
  public interface Parser {
    void parse(String input) throws Exception;
  }

  private Fuzz() {}

  /**
   * For a parser that reports mistakes with this exception. Some inputs must pass, and some not.
   */
  public static void check(
      int count, Inputs inputs, Class<? extends Exception> refusal, Parser parser) {
    AtomicInteger refused = new AtomicInteger();
    check(
        count,
        inputs,
        input -> {
          try {
            parser.parse(input);
          } catch (Exception e) {
            if (!refusal.isInstance(e)) {
              throw e;
            }
            assertClear(String.valueOf(e.getMessage()), e);
            refused.incrementAndGet();
          }
        });
    assertThat(refused.get()).as("refused inputs").isBetween(1, count * SCALE - 1);
  }

  /** For a parser that has a result for every input. */
  public static void check(int count, Inputs inputs, Parser parser) {
    assertThat(SCALE).as("fuzz.scale").isPositive();
    Random random = new Random(new SplittableRandom(SEED).nextLong());
    AtomicReference<String> current = new AtomicReference<>("");
    Supplier<String> where =
        () -> "With -Dfuzz.seed=" + SEED + ", the input " + shown(current.get());
    for (int round = 0; round < SCALE; round++) {
      assertTimeoutPreemptively(
          Duration.ofMinutes(3),
          () -> {
            for (int i = 0; i < count; i++) {
              current.set(inputs.next(new Mutator(random)));
              checkOne(current.get(), parser, where);
            }
          },
          where);
    }
  }

  private static void checkOne(String input, Parser parser, Supplier<String> where) {
    long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    try {
      parser.parse(input);
    } catch (Exception | AssertionError | StackOverflowError | OutOfMemoryError e) {
      throw new AssertionError(where.get() + " gives " + shown(e.toString()), e);
    }
    long spent = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before;
    if (spent > RUNAWAY.toNanos()) {
      throw new AssertionError(where.get() + " runs away: " + Duration.ofNanos(spent));
    }
  }

  private static void assertClear(String message, Exception refusal) {
    // Jackson's wording is replaced where the client calls these parsers.
    if (!(refusal instanceof JsonProcessingException) && UNCLEAR.matcher(message).find()) {
      throw new AssertionError("an unclear error: " + message, refusal);
    }
  }

  private static String shown(String text) {
    String line =
        Pattern.compile("(.{1,20}?)\\1{50,}+", Pattern.DOTALL).matcher(text).replaceAll("$1$1$1…");
    return text.length()
        + " characters: "
        + line.substring(0, Math.min(line.length(), 600)).replace("\n", "\\n");
  }
}
