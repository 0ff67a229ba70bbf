/** Typed queries. Nothing else builds query text, so no value can change a query's meaning. */
@NullMarked
package io.github.kintoneconnect.client.query;

import org.jspecify.annotations.NullMarked;
