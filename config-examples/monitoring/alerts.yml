# Prometheus alerting rules. See docs/monitoring.md.
groups:
  - name: kintone-connect
    rules:
      - alert: KafkaConnectTaskFailed
        expr: kafka_connect_task_status{status="failed"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Task {{ $labels.task }} of {{ $labels.connector }} has failed. Read its trace, correct the cause and restart it."
      - alert: KintoneMetricsMissing
        expr: absent(kafka_connect_task_status)
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "No worker reports a task. The workers or their exporters may be down."
      - alert: KintoneAppFailed
        expr: kintone_source_app_failed == 1 or kintone_sink_app_failed == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "App {{ $labels.kintone_app }} of {{ $labels.connector }} has stopped, although its task runs. The log gives the cause."
      - alert: KintoneDeletionsHeld
        expr: kintone_source_deletions_held > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "App {{ $labels.kintone_app }} of {{ $labels.connector }} lost many records at once. Restore access, or confirm the deletions."
      - alert: KintoneOutage
        expr: kintone_source_outage_ms > 600000 or kintone_sink_outage_ms > 600000
        labels: {severity: warning}
        annotations:
          summary: "App {{ $labels.kintone_app }} of {{ $labels.connector }} has not reached Kintone for ten minutes. It resumes by itself."
      - alert: KintoneLongMaintenance
        expr: kintone_source_maintenance_ms > 3600000 or kintone_sink_maintenance_ms > 3600000
        labels: {severity: warning}
        annotations:
          summary: "App {{ $labels.kintone_app }} of {{ $labels.connector }} has been in maintenance mode for an hour, or a permission is missing."
      - alert: KintoneSourceLagging
        expr: kintone_source_lag_ms > 900000 and kintone_source_snapshot_running == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "App {{ $labels.kintone_app }} of {{ $labels.connector }} is more than 15 minutes behind."
      - alert: KintoneBudgetLow
        expr: kintone_source_budget_slowed == 1 or kintone_sink_budget_slowed == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "App {{ $labels.kintone_app }} of {{ $labels.connector }} is slowed to stay within its daily request budget."
      - alert: KintoneDeadLetters
        expr: increase(kintone_sink_rejected_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "App {{ $labels.kintone_app }} of {{ $labels.connector }} has rejected events. Read the reasons in the dead letter queue."
      - alert: KintoneFieldsUnavailable
        expr: >-
          increase(kintone_source_records_with_hidden_fields_total[1h]) > 0
          or increase(kintone_source_records_trimmed_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "App {{ $labels.kintone_app }} of {{ $labels.connector }} has sent records without fields that are hidden or too large."
      - alert: KintoneOddValues
        expr: increase(kintone_source_odd_values_total[1h]) > 0
        labels: {severity: info}
        annotations:
          summary: "App {{ $labels.kintone_app }} of {{ $labels.connector }} has values that do not fit their type. The header kintone.odd.values has them."
      - alert: KintoneSignalsUnreadable
        expr: kintone_source_signal_topic_unreadable == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.connector }} cannot read a signal topic, so it only polls."
      - alert: KintoneAppListFailing
        expr: increase(kintone_source_discovery_listing_failures_total[1h]) > 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.connector }} cannot list the apps, so it does not find new ones."
      - alert: KintoneWebhooksLost
        expr: >-
          increase(kintone_webhook_queue_full_total[15m])
          + increase(kintone_webhook_unconfirmed_total[15m])
          + increase(kintone_webhook_dropped_total[15m])
          + increase(kintone_webhook_message_too_large_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.connector }} could not write some webhooks to Kafka, and Kintone does not send them again."
