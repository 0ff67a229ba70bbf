/** Takes the process actions that lead a record to the status that its event asks for. */
@NullMarked
package io.github.kintoneconnect.sink.status;

import org.jspecify.annotations.NullMarked;
