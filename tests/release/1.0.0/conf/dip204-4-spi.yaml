# EA DIP204-4 (KS0073) on SPI0, supplied with 3.3 V: set its solder link to SPI.
# The pin table is in paneld-wiring(7).
display:
  module: dip204-4
  bus:
    type: spi
    device: /dev/spidev0.0
    speed_hz: 200000         # slower than need be, for a long cable
