/** Where a tenant is, how it is reached, and who the caller is. */
@NullMarked
package io.github.kintoneconnect.client.connection;

import org.jspecify.annotations.NullMarked;
