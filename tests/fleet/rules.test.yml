# Cases for `promtool test rules`, which scripts/fleet-test runs. A node has 64 windows a minute.
# A query is multiplied by 1 to drop the metric's name, and rounded where rates are divided.
rule_files: [../../packaging/prometheus/ncc-node.rules.yml]
evaluation_interval: 1m
tests:
  - name: a node that misses one of two transmitters is shadowed, and one that misses both is deaf
    interval: 1m
    input_series:
      - {series: 'ncc_updated_timestamp_seconds{node="a"}', values: 0+60x30}
      - {series: 'ncc_channel_windows_total{node="a",channel="A",state="occupied"}', values: 0+48x30}
      - {series: 'ncc_channel_windows_total{node="a",channel="A",state="idle"}', values: 0+16x30}
      - {series: 'ncc_channel_windows_total{node="a",channel="B",state="occupied"}', values: 0+16x30}
      - {series: 'ncc_channel_windows_total{node="a",channel="B",state="idle"}', values: 0+48x30}
      - {series: 'ncc_updated_timestamp_seconds{node="b"}', values: 0+60x30}
      - {series: 'ncc_channel_windows_total{node="b",channel="A",state="occupied"}', values: 0+32x30}
      - {series: 'ncc_channel_windows_total{node="b",channel="A",state="idle"}', values: 0+32x30}
      - {series: 'ncc_channel_windows_total{node="b",channel="B",state="occupied"}', values: 0+16x30}
      - {series: 'ncc_channel_windows_total{node="b",channel="B",state="idle"}', values: 0+48x30}
      - {series: 'ncc_updated_timestamp_seconds{node="c"}', values: 0+60x30}
      - {series: 'ncc_channel_windows_total{node="c",channel="A",state="occupied"}', values: 0+32x30}
      - {series: 'ncc_channel_windows_total{node="c",channel="A",state="idle"}', values: 0+32x30}
      - {series: 'ncc_channel_windows_total{node="c",channel="B",state="occupied"}', values: 0+16x30}
      - {series: 'ncc_channel_windows_total{node="c",channel="B",state="idle"}', values: 0+48x30}
      - {series: 'ncc_updated_timestamp_seconds{node="shadowed"}', values: 0+60x30}
      - {series: 'ncc_channel_windows_total{node="shadowed",channel="A",state="occupied"}', values: 0+1x30}
      - {series: 'ncc_channel_windows_total{node="shadowed",channel="A",state="idle"}', values: 0+63x30}
      - {series: 'ncc_channel_windows_total{node="shadowed",channel="B",state="occupied"}', values: 0+16x30}
      - {series: 'ncc_channel_windows_total{node="shadowed",channel="B",state="idle"}', values: 0+48x30}
      - {series: 'ncc_updated_timestamp_seconds{node="deaf"}', values: 0+60x30}
      - {series: 'ncc_channel_windows_total{node="deaf",channel="A",state="occupied"}', values: 0+0x30}
      - {series: 'ncc_channel_windows_total{node="deaf",channel="A",state="idle"}', values: 0+64x30}
      - {series: 'ncc_channel_windows_total{node="deaf",channel="B",state="occupied"}', values: 0+1x30}
      - {series: 'ncc_channel_windows_total{node="deaf",channel="B",state="idle"}', values: 0+63x30}
    promql_expr_test:
      - expr: round(channel:ncc_occupancy:max, 0.25)
        eval_time: 10m
        exp_samples:
          - {labels: '{channel="A"}', value: 0.75}
          - {labels: '{channel="B"}', value: 0.25}
      - expr: round(channel:ncc_occupancy:median, 0.25)
        eval_time: 10m
        exp_samples:
          - {labels: '{channel="A"}', value: 0.5}
          - {labels: '{channel="B"}', value: 0.25}
      - expr: 1 * channel:ncc_nodes_hearing:count
        eval_time: 10m
        exp_samples:
          - {labels: '{channel="A"}', value: 3}
          - {labels: '{channel="B"}', value: 4}
      - expr: 1 * node_channel:ncc_shadowed:bool == 1
        eval_time: 10m
        exp_samples:
          - {labels: '{node="shadowed",channel="A"}', value: 1}
          - {labels: '{node="deaf",channel="A"}', value: 1}
          - {labels: '{node="deaf",channel="B"}', value: 1}
    alert_rule_test:
      - alertname: NccNodeDeaf
        eval_time: 4m
        exp_alerts: []
      - alertname: NccNodeDeaf
        eval_time: 10m
        exp_alerts:
          - exp_labels: {node: deaf, severity: warning}
            exp_annotations:
              summary: deaf misses most of the channels that its neighbours hear. Check its antenna and gain.
      - alertname: NccNodeSilent
        eval_time: 10m
        exp_alerts: []

  - name: nodes are compared within a site, if there are three and they hear more than false alarms
    interval: 1m
    input_series:
      - {series: 'ncc_updated_timestamp_seconds{site="hill",node="a"}', values: 0+60x30}
      - {series: 'ncc_windows_total{site="hill",node="a",state="occupied"}', values: 0+32x30}
      - {series: 'ncc_windows_total{site="hill",node="a",state="idle"}', values: 0+32x30}
      - {series: 'ncc_updated_timestamp_seconds{site="hill",node="b"}', values: 0+60x30}
      - {series: 'ncc_windows_total{site="hill",node="b",state="occupied"}', values: 0+0x30}
      - {series: 'ncc_windows_total{site="hill",node="b",state="idle"}', values: 0+64x30}
      - {series: 'ncc_updated_timestamp_seconds{site="vale",node="c"}', values: 0+60x30}
      - {series: 'ncc_windows_total{site="vale",node="c",state="occupied"}', values: 0+1x30}
      - {series: 'ncc_windows_total{site="vale",node="c",state="idle"}', values: 0+63x30}
      - {series: 'ncc_updated_timestamp_seconds{site="vale",node="d"}', values: 0+60x30}
      - {series: 'ncc_windows_total{site="vale",node="d",state="occupied"}', values: 0+1x30}
      - {series: 'ncc_windows_total{site="vale",node="d",state="idle"}', values: 0+63x30}
      - {series: 'ncc_updated_timestamp_seconds{site="vale",node="e"}', values: 0+60x30}
      - {series: 'ncc_windows_total{site="vale",node="e",state="occupied"}', values: 0+0x30}
      - {series: 'ncc_windows_total{site="vale",node="e",state="idle"}', values: 0+64x30}
    promql_expr_test:
      - expr: 1 * channel:ncc_nodes_hearing:count
        eval_time: 10m
        exp_samples:
          - {labels: '{site="hill",channel="band"}', value: 1}
          - {labels: '{site="vale",channel="band"}', value: 0}
    alert_rule_test:
      - alertname: NccNodeDeaf
        eval_time: 20m
        exp_alerts: []

  - name: a restart and faulted windows do not change occupancy, and named channels replace the band
    interval: 1m
    input_series:
      - {series: 'ncc_updated_timestamp_seconds{node="a"}', values: 0+60x30}
      - {series: 'ncc_channel_windows_total{node="a",channel="A",state="occupied"}', values: 0+16x7 16+16x20}
      - {series: 'ncc_channel_windows_total{node="a",channel="A",state="idle"}', values: 0+16x7 16+16x20}
      - {series: 'ncc_channel_windows_total{node="a",channel="A",state="fault"}', values: 0+32x30}
      - {series: 'ncc_windows_total{node="a",state="occupied"}', values: 0+64x30}
      - {series: 'ncc_windows_total{node="a",state="idle"}', values: 0+0x30}
    promql_expr_test:
      - expr: round(node_channel:ncc_occupancy:ratio_rate5m, 1 / 1024)
        eval_time: 10m
        exp_samples:
          - {labels: '{node="a",channel="A"}', value: 0.5}

  - name: a killed node and a board that is gone are silent and give no occupancy, and a wrong clock does not matter
    interval: 1m
    input_series:
      - {series: 'ncc_updated_timestamp_seconds{node="killed"}', values: 0+60x5 300x25}
      - {series: 'ncc_sensing{node="killed"}', values: 1x30}
      - {series: 'ncc_windows_total{node="killed",state="occupied"}', values: 0x30}
      - {series: 'ncc_windows_total{node="killed",state="idle"}', values: 0+64x5 320x25}
      - {series: 'ncc_updated_timestamp_seconds{node="stopped"}', values: 0+60x5 300x25}
      - {series: 'ncc_sensing{node="stopped"}', values: 1x5 0x25}
      - {series: 'ncc_updated_timestamp_seconds{node="gone"}', values: 0+60x5 stale}
      - {series: 'ncc_updated_timestamp_seconds{node="early"}', values: 1e9+60x30}
    promql_expr_test:
      - expr: count(node_channel:ncc_occupancy:ratio_rate5m)
        eval_time: 5m
        exp_samples:
          - {labels: '{}', value: 1}
      - expr: node_channel:ncc_occupancy:ratio_rate5m
        eval_time: 8m
        exp_samples: []
    alert_rule_test:
      - alertname: NccNodeSilent
        eval_time: 6m
        exp_alerts: []
      - alertname: NccNodeSilent
        eval_time: 30m
        exp_alerts:
          - exp_labels: {node: killed, severity: critical}
            exp_annotations:
              summary: killed has stopped writing its metrics, or cannot be reached.
          - exp_labels: {node: stopped, severity: critical}
            exp_annotations:
              summary: stopped has stopped writing its metrics, or cannot be reached.
          - exp_labels: {node: gone, severity: critical}
            exp_annotations:
              summary: gone has stopped writing its metrics, or cannot be reached.
      - alertname: NccNodeFaulted
        eval_time: 30m
        exp_alerts: []

  - name: a lasting or recurring fault is an alert and no occupancy, but a brief one is not
    interval: 1m
    input_series:
      - {series: 'ncc_updated_timestamp_seconds{node="broken"}', values: 0+60x30}
      - {series: 'ncc_sensing{node="broken"}', values: 0x30}
      - {series: 'ncc_channel_windows_total{node="broken",channel="A",state="occupied"}', values: 0x30}
      - {series: 'ncc_channel_windows_total{node="broken",channel="A",state="idle"}', values: 0x30}
      - {series: 'ncc_channel_windows_total{node="broken",channel="A",state="fault"}', values: 0+64x30}
      - {series: 'ncc_updated_timestamp_seconds{node="flaky"}', values: 0+60x30}
      - {series: 'ncc_sensing{node="flaky"}', values: 1 1 0 1 1 0 1 1 0 1 1 0 1 1 0 1 1 0 1 1 0}
      - {series: 'ncc_updated_timestamp_seconds{node="once"}', values: 0+60x30}
      - {series: 'ncc_sensing{node="once"}', values: 1x6 0 1x20}
    promql_expr_test:
      - expr: node_channel:ncc_occupancy:ratio_rate5m
        eval_time: 10m
        exp_samples: []
    alert_rule_test:
      - alertname: NccNodeFaulted
        eval_time: 11m
        exp_alerts:
          - exp_labels: {node: broken, severity: critical}
            exp_annotations:
              summary: broken is in fault for over a tenth of the time. ncc_faults_total gives the cause.
          - exp_labels: {node: flaky, severity: critical}
            exp_annotations:
              summary: flaky is in fault for over a tenth of the time. ncc_faults_total gives the cause.
      - alertname: NccNodeFaulted
        eval_time: 13m
        exp_alerts:
          - exp_labels: {node: broken, severity: critical}
            exp_annotations:
              summary: broken is in fault for over a tenth of the time. ncc_faults_total gives the cause.
          - exp_labels: {node: flaky, severity: critical}
            exp_annotations:
              summary: flaky is in fault for over a tenth of the time. ncc_faults_total gives the cause.
      - alertname: NccNodeSilent
        eval_time: 13m
        exp_alerts: []

  - name: a lasting fall of one antenna's noise is an alert, and a dip or a drift is not
    interval: 1m
    input_series:
      - {series: 'ncc_updated_timestamp_seconds{node="a"}', values: 0+60x90}
      - {series: 'ncc_noise_dbfs{node="a",antenna="0"}', values: -50x60 -58x30}
      - {series: 'ncc_noise_dbfs{node="a",antenna="1"}', values: -50x60 -70x1 -50x28}
      - {series: 'ncc_noise_dbfs{node="a",antenna="2"}', values: -50-0.05x90}
    alert_rule_test:
      - alertname: NccNoiseFallen
        eval_time: 66m
        exp_alerts: []
      - alertname: NccNoiseFallen
        eval_time: 72m
        exp_alerts:
          - exp_labels: {node: a, antenna: "0", severity: warning}
            exp_annotations:
              summary: The noise of antenna 0 of a has fallen. Check the antenna and the gain.
