package io.github.kintoneconnect.client.form;

import java.util.List;

/**
 * What an insert stores in a field that it omits.
 *
 * @param values the one text of a scalar, the labels of a multi-choice, or the codes of entities
 * @param computed whether the server works the default out: the present time or the calling user
 */
public record FieldDefault(List<String> values, boolean computed) {
  public boolean exists() {
    return computed || !values.isEmpty();
  }
}
