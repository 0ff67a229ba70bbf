/** What an operator sees of an app: its metrics and log lines. No record's values are logged. */
@NullMarked
package io.github.kintoneconnect.source.report;

import org.jspecify.annotations.NullMarked;
