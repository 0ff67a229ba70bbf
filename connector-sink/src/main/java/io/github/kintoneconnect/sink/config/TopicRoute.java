package io.github.kintoneconnect.sink.config;

import io.github.kintoneconnect.common.config.ConfiguredApp;

/**
 * Where the events of some topics go.
 *
 * @param updateKey a field code or {@code $id}; empty in insert mode
 * @param keySetting the setting that holds the update key
 * @param trimsKey whether white space around the key's value is stripped
 */
public record TopicRoute(
    ConfiguredApp app, String updateKey, String keySetting, boolean trimsKey) {}
