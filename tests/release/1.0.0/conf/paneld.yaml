# paneld's configuration. Every key is in paneld.yaml(5), and the pins are in paneld-wiring(7).
# Check it with `sudo paneld --check`, and apply it with `sudo systemctl reload paneld`.
#
# As it stands it runs a virtual display, which http://localhost:13668/ shows.

display:
  # dip203-6, dip204-6, dip203-4, dip204-4, dip205-4, dogm204, hd44780-20x4 or hd44780-16x2
  module: dip204-6

  # For a real display, take the "# " from one of these.
  #
  # Four data lines, with R/W tied to ground. GPIO 7 and 8 belong to SPI0, so SPI must be off.
  # bus: {type: gpio, chip: /dev/gpiochip0, rs: 7, e: 8, data: [25, 24, 23, 18]}
  #
  # SPI, on an EA module:
  # bus: {type: spi, device: /dev/spidev0.0}
  #
  # I2C, on the dogm204:
  # bus: {type: i2c, device: /dev/i2c-1, address: 0x3c}
  #
  # An I2C backpack, as sold on the back of most HD44780 modules:
  # bus: {type: pcf8574, device: /dev/i2c-1, address: 0x27}

  # The RES pin of an EA module, and a transistor that switches the backlight:
  # reset: {line: 17}
  # backlight: {line: 4, idle_off: 5m, night: "22:00-06:30"}

# Push buttons between a GPIO line and ground:
# keys: {lines: {Up: 19, Down: 20, Enter: 21, Escape: 26}}

# There is no `listen` section, because systemd's socket units supply the sockets.
# Before one of them is opened to the network, say who may connect:
# access: {allow: [127.0.0.1, "::1", 192.0.2.0/24]}

# Content outlives a restart of the service. /run is memory, so this never wears an SD card.
state_file: /run/paneld/state

# Shown when the service stops, so that old figures are not taken for live ones.
farewell:
  - "clear"
  - "line 1 paneld stopped"
