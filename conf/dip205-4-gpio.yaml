# EA DIP205-4 (RW1073) on four data lines, with four push buttons. R/W is tied to ground.
# GPIO 7 and 8 are SPI0's pins, so SPI must be off. The pin table is in paneld-wiring(7).
display:
  module: dip205-4
  bus: {type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}   # D4 to D7
  reset: {line: 17}          # leave it out if RES is tied to VDD
  backlight: {line: 4, idle_off: 5m}   # a key or new content lights it again
keys:
  lines: {Up: 19, Down: 20, Enter: 21, Escape: 26}   # each between its line and ground
