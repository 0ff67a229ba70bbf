# Rules for Prometheus's JMX exporter. See docs/monitoring.md.
includeObjectNames:
  - "kafka.connect.kintone:*"
  - "kafka.connect:type=connector-task-metrics,*"
rules:
  - pattern: 'kafka.connect.kintone<type=([a-z-]+)-metrics, connector="?(.+?)"?(?:, task=(\d+))?(?:, app=(\d+))?><>([a-z-]+)-total:'
    name: kintone_$1_$5_total
    type: COUNTER
    labels: {connector: "$2", task: "$3", kintone_app: "$4"}
  - pattern: 'kafka.connect.kintone<type=([a-z-]+)-metrics, connector="?(.+?)"?(?:, task=(\d+))?(?:, app=(\d+))?><>([a-z-]+):'
    name: kintone_$1_$5
    type: GAUGE
    labels: {connector: "$2", task: "$3", kintone_app: "$4"}
  - pattern: 'kafka.connect<type=connector-task-metrics, connector="?(.+?)"?, task=(\d+)><>status: ([a-z]+)'
    name: kafka_connect_task_status
    type: GAUGE
    value: 1
    labels: {connector: "$1", task: "$2", status: "$3"}
