package io.github.kintoneconnect.source.offset;

import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.plan.StartingPoint;
import java.util.Optional;

/**
 * What an offset says.
 *
 * @param usage the requests that had been counted when it was made
 * @param keys those that it has in format 1. Later ones are in the {@link SegmentedOffsets}
 */
public record StoredOffset(
    StartingPoint startingPoint, Optional<RequestBudget.Usage> usage, KeyOwnerList keys) {}
