/**
 * Carries out the plan: calls Kintone for each app of a task, and hands the messages to the worker.
 */
@NullMarked
package io.github.kintoneconnect.source.read;

import org.jspecify.annotations.NullMarked;
