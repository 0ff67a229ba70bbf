package io.github.kintoneconnect.sink.plan;

/**
 * Why Kintone refused an event that was sent alone.
 *
 * @param lacksLookupValue whether a looked-up app lacked one of its values, which may yet appear
 */
record EventRefusal(String reason, boolean lacksLookupValue) {}
