package io.github.kintoneconnect.client.form;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a form demands of a field's value.
 *
 * @param options a choice field's labels, in the form's order
 * @param protocol a link's kind ({@code WEB}, {@code CALL} or {@code MAIL}); otherwise empty
 */
public record FieldConstraints(
    boolean required,
    boolean unique,
    @Nullable Integer minLength,
    @Nullable Integer maxLength,
    @Nullable BigDecimal minValue,
    @Nullable BigDecimal maxValue,
    List<String> options,
    String protocol) {}
