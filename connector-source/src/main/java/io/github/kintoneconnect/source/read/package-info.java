/**
 * Calls Kintone for each app of a task, and hands the messages to the worker. A record passes
 * through {@link AppReadScheduler}, {@link AppSupervisor}, {@link AppReader}, {@link ChangeFinder}
 * and {@link PendingMessages}.
 */
@NullMarked
package io.github.kintoneconnect.source.read;

import org.jspecify.annotations.NullMarked;
