# Example rules for a Prometheus that scrapes /metrics of "hadoop-ec guard --http", as the job "hadoop-ec".
groups:
  - name: hadoop-ec
    rules:
      - alert: HadoopEcDataUnreadable
        expr: hadoop_ec_data_unreadable == 1
        for: 2m
        labels:
          severity: page
        annotations:
          summary: A file or an archive cannot be read whole. The guard's page says what to do.
      - alert: HadoopEcNoToleranceLeft
        expr: hadoop_ec_files{spare_blocks="0"} > 0
        for: 15m
        labels:
          severity: page
        annotations:
          summary: The loss of one more block would make a file unreadable.
      - alert: HadoopEcNeedsPerson
        expr: hadoop_ec_files_needing_person > 0
        for: 30m
        labels:
          severity: ticket
        annotations:
          summary: The guard cannot heal or seal a file. Its page says why.
      - alert: HadoopEcGuardNotWorking
        expr: absent(hadoop_ec_guard_active + hadoop_ec_guard_healthy == 2) or up{job="hadoop-ec"} == 0 or hadoop_ec_guard_healthy == 0
        for: 10m
        labels:
          severity: ticket
        annotations:
          summary: A guard is down or failing. Its /healthz and its log say why.
      - alert: HadoopEcScrubBehind
        expr: hadoop_ec_scrub_behind_seconds > 0
        for: 6h
        labels:
          severity: ticket
        annotations:
          summary: The scrub will not end within --scrub-every at this pace.
      - alert: HadoopEcDiskGoingBad
        expr: increase(hadoop_ec_bad_sectors_total[1d]) > 64
        labels:
          severity: ticket
        annotations:
          summary: "{{ $labels.node }} keeps getting bad sectors. Check its disks."
