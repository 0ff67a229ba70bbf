/** Safe display of text that users or servers wrote. */
@NullMarked
package io.github.kintoneconnect.client.text;

import org.jspecify.annotations.NullMarked;
