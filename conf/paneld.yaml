# paneld's configuration. Every key is in paneld.yaml(5), and the pins are in paneld-wiring(7).
# Check it with `sudo paneld --check`, and apply it with `sudo systemctl reload paneld`.

# With no `bus` the display is virtual, and http://localhost:13668/ shows it.
# `sudo paneld-setup` finds a real one and fills in this section.
display:
  # To do that by hand, remove the "# " from the lines of one example, and name your own module.
  #
  # An I2C backpack, as sold on the back of most HD44780 modules:
  # module: hd44780-20x4
  # bus: {type: pcf8574, device: /dev/i2c-1, address: 0x27}
  #
  # Four data lines, with R/W tied to ground. GPIO 7 and 8 belong to SPI0, so SPI must be off.
  # module: hd44780-16x2
  # bus: {type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}
  #
  # SPI, on an EA module. Leave `reset` out only if RES is tied to VDD.
  # module: dip204-6
  # bus: {type: spi, device: /dev/spidev0.0}
  # reset: {line: 17}
  #
  # I2C, on an EA DOGM204:
  # module: dogm204
  # bus: {type: i2c, device: /dev/i2c-1, address: 0x3c}
  # reset: {line: 17}

  # A transistor that switches the backlight:
  # backlight: {line: 4, idle_off: 5m, night: "22:00-06:30"}

# Push buttons between a GPIO line and ground:
# keys: {lines: {Up: 19, Down: 20, Enter: 21, Escape: 26}}

# There is no `listen` section, because systemd's socket units supply the sockets.
# To open them to the network, see `man paneld-recipes`. The first step says who may connect:
# access: {allow: [127.0.0.1, "::1", 192.0.2.0/24]}
# For HTTP over TLS, see `man paneld-http`.

# Keeps what the display shows across a restart of the service. /run is in memory, so this never
# wears an SD card.
state_file: /run/paneld/state

# Shown when the service stops, so that old figures are not taken for live ones.
farewell:
  - "clear"
  - "line 1 paneld stopped"
