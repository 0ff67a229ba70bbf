/** The settings of both connectors, and how mistakes in them are reported. */
@NullMarked
package io.github.kintoneconnect.common.config;

import org.jspecify.annotations.NullMarked;
