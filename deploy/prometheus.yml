# Every API process reports the whole service, so scrape one address and do not add up replicas.
global:
  scrape_interval: 15s

rule_files:
  - prometheus-alerts.yml

scrape_configs:
  - job_name: setcover
    static_configs:
      - targets: ["api:8000"]
