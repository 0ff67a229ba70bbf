package io.github.kintoneconnect.simulator.sample;

import java.util.List;
import java.util.SplittableRandom;

/** The random choices for one generated record. */
final class RandomChoices {
  private final SplittableRandom random;

  RandomChoices(long seed, int index) {
    random = new SplittableRandom(new SplittableRandom(seed).nextLong() + index);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  <T> T one(List<T> items) {
    return items.get(below(items.size()));
  }

  <T> List<T> some(List<T> items) {
    return items.stream().filter(item -> below(3) == 0).toList();
  }
}
