# Alerts for pixelgate: see docs/monitoring.md. Critical means that some LEDs no longer follow
# the console. Where a rule looks back over a minute, it waits for two, so one hiccup is no alarm.
groups:
  - name: pixelgate
    rules:
      - alert: PixelgateHostDown
        expr: up{job="pixelgate"} == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} does not answer."
          description: >-
            Check the host's power and network, then `systemctl status pixelgate` on it.
            If the LEDs still move, check `listen` under [http] and the firewall.

      - alert: PixelgateFrameLoopStopped
        expr: pixelgate_frame_loop_up == 0
        for: 15s
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} answers, but makes no frames."
          description: Save `journalctl -u pixelgate`, then run `systemctl restart pixelgate`.

      - alert: PixelgateRestarting
        expr: changes(process_start_time_seconds{job="pixelgate"}[15m]) >= 3
        labels:
          severity: warning
        annotations:
          summary: "pixelgate on {{ $labels.instance }} restarted {{ $value }} times in 15 minutes."
          description: Read `journalctl -u pixelgate` for the cause, and check the host's power.

      - alert: PixelgateBoardDown
        expr: pixelgate_board_up == 0
        for: 15s
        labels:
          severity: critical
        annotations:
          summary: "Board {{ $labels.board }} on {{ $labels.instance }} is down."
          description: >-
            Check its USB cable and power; it is picked up again by itself.
            `pixelgate status` on the host gives the cause.

      - alert: PixelgateBoardUnsteady
        expr: increase(pixelgate_board_reconnects_total[10m]) >= 3
        labels:
          severity: warning
        annotations:
          summary: "Board {{ $labels.board }} on {{ $labels.instance }} keeps dropping out."
          description: Use a shorter USB cable and a powered hub, away from the LEDs' power wiring.

      # A restart forgets that chains had a signal, so the second half remembers it for an hour.
      # Chains that never had one, as in a show without a console, raise nothing.
      - alert: PixelgateSignalLost
        expr: |
          sum without (signal) (pixelgate_board_chains{signal=~"lost|waiting"}) > 0
          and ignoring (signal) (
            pixelgate_board_chains{signal="lost"} > 0
            or
            sum without (signal) (pixelgate_board_chains{signal=~"live|unneeded"})
              < ignoring (signal) max_over_time(pixelgate_board_chains{signal="live"}[1h])
          )
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: >-
            Board {{ $labels.board }} on {{ $labels.instance }} has no signal on {{ $value }} of its
            chains.
          description: >-
            Check that the console is on and sending, then the cables and switches between.
            `pixelgate status` on the host names the universes.

      # Packets for other hosts' universes are left out, or they would dilute the share.
      # A packet that was only late is not lost; older hosts do not count those.
      - alert: PixelgatePacketLoss
        expr: |
          (
            rate(pixelgate_sequence_gaps_total[1m]) - rate(pixelgate_packets_late_total[1m])
            or rate(pixelgate_sequence_gaps_total[1m])
          ) / (
            rate(pixelgate_sequence_gaps_total[1m]) + rate(pixelgate_packets_total[1m])
            - sum without (reason) (rate(pixelgate_packets_dropped_total[1m]))
          ) > 0.01
          and increase(pixelgate_sequence_gaps_total[1m]) >= 10
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: >-
            {{ $labels.instance }} misses {{ $value | humanizePercentage }} of its
            {{ $labels.protocol }} packets.
          description: Use a cable and not Wi-Fi, check cables and switches, and send unicast.

      - alert: PixelgateReceiveBufferFull
        expr: rate(pixelgate_socket_drops_total[1m]) > 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: >-
            {{ $labels.instance }} drops {{ $labels.protocol }} packets that it cannot read in time.
          description: >-
            Run `pixelgate doctor` with the venue file to check the buffer. Stop other busy
            programs, or lower the console's frame rate.

      # A console with a still look may send once a second, so a low rate alone is no fault.
      # The board must be short both of what it is offered and of the venue's `fps`.
      - alert: PixelgateLowFrameRate
        expr: |
          rate(pixelgate_frames_total[1m]) < 0.9 * (
            rate(pixelgate_frames_total[1m]) + rate(pixelgate_frames_skipped_total[1m])
          )
          and rate(pixelgate_frames_total[1m])
            < ignoring (board) group_left () 0.9 * pixelgate_target_frames_per_second
          and rate(pixelgate_frames_skipped_total[1m]) >= 2
          and min_over_time(pixelgate_board_up[1m]) == 1
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: >-
            Board {{ $labels.board }} on {{ $labels.instance }} shows only
            {{ $value | printf "%.0f" }} frames a second.
          description: >-
            Run `pixelgate check` to see what its chains allow, and spread the pixels over more
            ports. If they allow more, run `pixelgate doctor` and check the host's load.

      # The median, so that a flash of white is no alarm and a dark beat does not clear one.
      - alert: PixelgateSupplyLimiting
        expr: quantile_over_time(0.5, pixelgate_supply_gain_ratio[1m]) < 0.95
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: >-
            Supply {{ $labels.supply }} on {{ $labels.instance }} dims its chains to
            {{ $value | humanizePercentage }}.
          description: Lower the chains' `brightness` for an even level, or fit a larger supply.

      - alert: PixelgateReloadFailed
        expr: pixelgate_finding_active{code="reload_failed"} == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} refused its venue file, and runs the one before."
          description: >-
            Correct the file and reload, as a restart may fail too. `pixelgate check` lists faults.

      - alert: PixelgateShowProblem
        expr: pixelgate_finding_active{code="show_problem"} == 1
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot play or record a stored show."
          description: >-
            `pixelgate status` on the host names the show and the cause. Copy it again, or make
            room on the disk.

      - alert: PixelgateLeftDark
        expr: pixelgate_blackout == 1 or pixelgate_master_ratio == 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Blackout or the master has kept {{ $labels.instance }} dark for 15 minutes."
          description: If that is not meant, turn blackout off and raise the master on its page.
