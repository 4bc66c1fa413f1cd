# panelfeed's configuration. Every key is in feeds.yaml(5), and every section is optional.
# Check it with `sudo panelfeed --check`, and apply it with `sudo systemctl reload panelfeed`.
#
# Unchanged, it shows a dashboard of this machine. To use a part, remove the "# " from its lines.

# What the Music Player Daemon is playing. The dashboard gets a page for it:
# mpd: {host: localhost, port: 6600}

# Values of your own, from a file, a command, a command that keeps running, or an MQTT topic:
# values:
#   outside: {file: /sys/bus/w1/devices/28-*/temperature, scale: 0.001, every: 30s}
#   users: {command: "who | wc -l", every: 1m}
#   event: {follow: "journalctl -f -n 1 -o cat -p warning"}
#   power: {mqtt: tele/plug/SENSOR, json: ENERGY.Power, ttl: 10m}

# Your own rows in place of the dashboard, as commands of paneld-protocol(7):
# show: |
#   layout home:1 split template="Outside|{outside:.1f}°C"
#   layout home:2 bar template="CPU {sys.cpu}%"

# Run a command when a button is pressed or held. panelfeed(8) says how to permit this one:
# actions:
#   - {key: Escape, hold: 3s, run: "systemctl poweroff"}

# The display on MQTT, and in Home Assistant:
# mqtt:
#   host: localhost
#   topic: paneld/kitchen
#   groups: [paneld/all]
#   home_assistant: true
