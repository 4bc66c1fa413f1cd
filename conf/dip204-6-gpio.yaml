# EA DIP204-6 (KS0073) on four data lines, supplied with 3.3 V. R/W is tied to ground.
# GPIO 7 and 8 are SPI0's pins, so SPI must be off. The pin table is in paneld-wiring(7).
display:
  module: dip204-6
  bus:
    type: gpio
    rs: 7
    e: 8
    data: [25, 24, 23, 18]   # D4 to D7
  reset: {line: 17}          # leave it out if RES is tied to VDD
  backlight: {line: 4}       # a transistor; leave it out if the light is always on
