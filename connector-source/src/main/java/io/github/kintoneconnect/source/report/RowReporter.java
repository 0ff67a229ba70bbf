package io.github.kintoneconnect.source.report;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports the messages of the tables that have topics of their own. */
public final class RowReporter {
  private static final Logger LOG = LoggerFactory.getLogger(RowReporter.class);

  private final long app;
  private final AtomicLong rows;
  private final AtomicLong deletions;

  public RowReporter(long app, AppMetrics metrics) {
    this.app = app;
    this.rows = metrics.number("rows-total", "Rows emitted to the topics of tables.");
    this.deletions =
        metrics.number("row-deletions-total", "Deletions emitted to the topics of tables.");
  }

  public void emitted(long id, String topic, int count, int before) {
    rows.addAndGet(count);
    if (LOG.isDebugEnabled()) {
      LOG.debug(
          "Record {} of app {} has {} rows for the topic {}, which held {}.",
          id,
          app,
          count,
          topic,
          before);
    }
  }

  public void deleted() {
    deletions.incrementAndGet();
  }
}
