package io.github.kintoneconnect.source.signal;

/** What a message of a signal topic says. */
public sealed interface Signal permits WebhookHint, SignalCommand {
  long app();
}
