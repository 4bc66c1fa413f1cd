# EA DIP203-6 (SSD1803) on SPI0: close its solder link SPI. This module takes 3.3 V only.
# The pin table is in paneld-wiring(7).
display:
  module: dip203-6
  bus: {type: spi, device: /dev/spidev0.0}
  reset: {line: 17}          # leave it out if RES is tied to VDD
