package io.github.kintoneconnect.common.validation;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.common.config.ConfiguredApp;
import java.util.function.BiConsumer;

/**
 * How a connector tries its settings on one app.
 *
 * @param steps only reads, and may end early with a {@link KintoneException} or a {@link
 *     SettingException}
 */
public record AppCheck(ConfiguredApp app, BiConsumer<KintoneClient, AppFindings> steps) {}
