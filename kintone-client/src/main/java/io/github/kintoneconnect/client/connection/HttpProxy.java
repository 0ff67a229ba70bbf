package io.github.kintoneconnect.client.connection;

import org.jspecify.annotations.Nullable;

/** An HTTP proxy that tunnels the HTTPS connection. */
public record HttpProxy(String host, int port, @Nullable UserLogin login) {}
