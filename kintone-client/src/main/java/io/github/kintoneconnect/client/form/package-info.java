/** An app's fields and number precision. */
@NullMarked
package io.github.kintoneconnect.client.form;

import org.jspecify.annotations.NullMarked;
