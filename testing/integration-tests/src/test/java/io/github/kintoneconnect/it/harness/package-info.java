/** What integration tests stand on. Start at {@link ClusterTest} and {@link TestCluster}. */
@NullMarked
package io.github.kintoneconnect.it.harness;

import org.jspecify.annotations.NullMarked;
