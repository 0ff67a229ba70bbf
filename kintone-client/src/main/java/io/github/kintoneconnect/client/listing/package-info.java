/** The list of a domain's apps. */
@NullMarked
package io.github.kintoneconnect.client.listing;

import org.jspecify.annotations.NullMarked;
