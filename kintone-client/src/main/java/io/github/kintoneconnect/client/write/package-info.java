/** The requests of a bulkRequest, and their results. */
@NullMarked
package io.github.kintoneconnect.client.write;

import org.jspecify.annotations.NullMarked;
