/**
 * A small HTTP/1.1 server. Unlike the JDK's, it lets its handler set {@code Date}, cut a response
 * short and drop a connection. Internal to the simulator.
 */
@NullMarked
package io.github.kintoneconnect.simulator.http;

import org.jspecify.annotations.NullMarked;
