/**
 * What both connectors' validations share: warnings, unknown settings and the check of each app.
 */
@NullMarked
package io.github.kintoneconnect.common.validation;

import org.jspecify.annotations.NullMarked;
