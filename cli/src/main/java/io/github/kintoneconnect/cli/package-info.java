/** The command line, which runs the connectors' own code without Kafka. */
@NullMarked
package io.github.kintoneconnect.cli;

import org.jspecify.annotations.NullMarked;
