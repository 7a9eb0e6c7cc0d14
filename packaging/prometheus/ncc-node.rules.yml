# Prometheus rules for a fleet of ncc-node sensors; docs/fleet.md explains them.
# Nodes are neighbours if their targets have the same label `site`. With no such label the whole fleet is one site.
# They need metrics.periodMs and the scrape interval to be 30 s or less.
groups:
  - name: ncc-node
    rules:
      # A dead node's file is still served. Its time stamp is compared only with itself, since a board may not know the time.
      - record: node:ncc_alive:bool
        expr: max by (site, node) (changes(ncc_updated_timestamp_seconds[2m]) > bool 0)

      - record: node:ncc_sensing:avg5m
        expr: min by (site, node) (avg_over_time(ncc_sensing[5m])) and on (site, node) node:ncc_alive:bool == 1

      # Faulted windows are left out, so a node that cannot tell gives no figure, and never a low one.
      # A node with no named channels has the one channel "band".
      - record: node_channel:ncc_occupancy:ratio_rate5m
        expr: |
          (
            sum by (site, node, channel) (rate(ncc_channel_windows_total{state="occupied"}[5m]))
              / (sum by (site, node, channel) (rate(ncc_channel_windows_total{state!="fault"}[5m])) > 0)
            or label_replace(
              sum by (site, node) (rate(ncc_windows_total{state="occupied"}[5m]))
                / (sum by (site, node) (rate(ncc_windows_total{state!="fault"}[5m])) > 0)
                unless on (site, node) ncc_channel_windows_total{state="idle"},
              "channel", "band", "", "")
          )
          and on (site, node) node:ncc_alive:bool == 1

      # A shadowed node lowers the mean. The channel is in use for at least as long as the best placed node says.
      - record: channel:ncc_occupancy:max
        expr: max by (site, channel) (node_channel:ncc_occupancy:ratio_rate5m)

      - record: channel:ncc_occupancy:median
        expr: quantile by (site, channel) (0.5, node_channel:ncc_occupancy:ratio_rate5m)

      - record: channel:ncc_nodes_watching:count
        expr: count by (site, channel) (node_channel:ncc_occupancy:ratio_rate5m)

      # 5% is five times the default false-alarm probability. Lower it if the nodes' `pfa` is lower.
      - record: node_channel:ncc_hearing:ratio_rate5m
        expr: node_channel:ncc_occupancy:ratio_rate5m > 0.05

      - record: channel:ncc_nodes_hearing:count
        expr: count by (site, channel) (node_channel:ncc_hearing:ratio_rate5m) or 0 * channel:ncc_nodes_watching:count

      # 1 if the node hears under a quarter of what its typical neighbour does. It takes three nodes to say what is typical,
      # and a median of 10% to put that quarter well above the false alarms.
      - record: node_channel:ncc_shadowed:bool
        expr: |
          node_channel:ncc_occupancy:ratio_rate5m
            < bool on (site, channel) group_left ()
          0.25 * (channel:ncc_occupancy:median > 0.1 and channel:ncc_nodes_watching:count >= 3)

      # A board that is switched off takes its series with it, so they are looked for in the past day.
      - alert: NccNodeSilent
        expr: |
          group by (site, node) (present_over_time(ncc_updated_timestamp_seconds[1d]))
            unless node:ncc_alive:bool == 1
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.node }} has stopped writing its metrics, or cannot be reached."

      - alert: NccNodeFaulted
        expr: node:ncc_sensing:avg5m < 0.9
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.node }} is in fault for over a tenth of the time. ncc_faults_total gives the cause."

      # To miss one transmitter is to stand in its shadow. To miss most of them is the node's own trouble.
      - alert: NccNodeDeaf
        expr: avg by (site, node) (node_channel:ncc_shadowed:bool) > 0.5
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.node }} misses most of the channels that its neighbours hear. Check its antenna and gain."

      # 5 dB is more than a receiver drifts. The day's median is the level to return to, so the alert lasts for half a day.
      - alert: NccNoiseFallen
        expr: |
          max_over_time(ncc_noise_dbfs[2m]) < quantile_over_time(0.5, ncc_noise_dbfs[1d]) - 5
            and on (site, node) node:ncc_alive:bool == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The noise of antenna {{ $labels.antenna }} of {{ $labels.node }} has fallen. Check the antenna and the gain."
