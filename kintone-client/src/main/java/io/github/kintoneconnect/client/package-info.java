/** The Kintone REST API. Start at {@link io.github.kintoneconnect.client.KintoneClient}. */
@NullMarked
package io.github.kintoneconnect.client;

import org.jspecify.annotations.NullMarked;
