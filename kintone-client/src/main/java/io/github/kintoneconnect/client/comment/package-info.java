/** The comments on a record. */
@NullMarked
package io.github.kintoneconnect.client.comment;

import org.jspecify.annotations.NullMarked;
