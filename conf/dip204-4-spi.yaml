# EA DIP204-4 (KS0073) on SPI0: set its solder link to SPI. Its contrast works the other way from
# the DIP205-4's. That and the pin table are in paneld-wiring(7).
display:
  module: dip204-4
  bus:
    type: spi
    device: /dev/spidev0.0
    speed_hz: 200000         # slower than need be, for a long cable
  reset: {line: 17}          # leave it out if RES is tied to VDD
