package io.github.kintoneconnect.source.offset;

import io.github.kintoneconnect.common.pacing.RequestBudget;
import io.github.kintoneconnect.source.keys.KeyList;
import io.github.kintoneconnect.source.plan.Origin;
import java.util.Optional;

/**
 * What an offset says.
 *
 * @param usage the requests that had been counted when it was made
 */
public record StoredOffset(Origin origin, Optional<RequestBudget.Usage> usage, KeyList keys) {}
