# EA DIP203-6 (SSD1803) on eight data lines, with R/W wired. This module takes 3.3 V only.
# GPIO 7, 8 and 11 are SPI0's pins, so SPI must be off. The pin table is in paneld-wiring(7).
display:
  module: dip203-6
  bus:
    type: gpio
    rs: 7
    e: 8
    rw: 11
    data: [5, 6, 12, 13, 25, 24, 23, 18]   # D0 to D7
  read_back: true            # use the busy flag, and count corruption at each repair
  reset: {line: 17}          # leave it out if RES is tied to VDD
