/** Finds the apps of a domain for {@code kintone.apps=*}, and notices when they change. */
@NullMarked
package io.github.kintoneconnect.source.discovery;

import org.jspecify.annotations.NullMarked;
