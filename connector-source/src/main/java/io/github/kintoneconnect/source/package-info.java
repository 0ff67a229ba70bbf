/** The source connector, its task, and a preview of both that needs no Kafka. */
@NullMarked
package io.github.kintoneconnect.source;

import org.jspecify.annotations.NullMarked;
