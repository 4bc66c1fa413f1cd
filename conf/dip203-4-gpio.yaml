# EA DIP203-4 (SSD1803) on four data lines. R/W is tied to ground. This module takes 3.3 V only.
# GPIO 7 and 8 are SPI0's pins, so SPI must be off. The pin table is in paneld-wiring(7).
display:
  module: dip203-4
  bus: {type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}   # D4 to D7
  reset: {line: 17}          # leave it out if RES is tied to VDD
