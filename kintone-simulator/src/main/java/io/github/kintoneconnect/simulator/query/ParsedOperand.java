package io.github.kintoneconnect.simulator.query;

import java.util.List;

/** A literal, or the name of a function with its arguments. */
public record ParsedOperand(String text, boolean isFunction, List<String> arguments) {}
