display:
  module: EA DOGM204W-A
  bus: {type: pcf8574, device: /dev/i2c-3, address: 0x3f, speed_hz: 50000,
        pins: {rs: P6, rw: 5, e: 4, backlight: 7, data: [0, 1, 2, 3], active_low: true}}
  reset: {chip: 0, line: GPIO17}
  backlight: {chip: gpiochip0, line: 4, active_low: yes, idle_off: 90, night: 22:00 - 6:30}
  oscillator_khz: 190
  read_back: true
  repair_every: off
  max_fps: 20
  hardware_scroll: true
  rom: b
  contrast: 40
  view: top
listen: {tcp: [13667, "[::1]:13667"], unix: paneld.sock, lcdproc: "localhost:13666", http: off}
access: {allow: [127.0.0.1, 192.0.2.0/24], hosts: panel.example.org, socket_owner: 0, socket_group: 0,
         socket_mode: 660}
keys: {chip: /dev/gpiochip0, lines: {Up: 19, F1: GPIO20}, active_low: false, debounce: 5ms}
lcdproc: {heartbeat: open}
state_file: state
startup: |
  # a comment
  layout 1 clock
farewell:
  - line 1 A command that goes on
    in the next line
