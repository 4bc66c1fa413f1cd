# EA DIP204-4 (KS0073) on SPI0: set its solder link to SPI. Its contrast pin works the opposite way
# to the DIP205-4's. paneld-wiring(7) has that circuit and the pin table.
display:
  module: dip204-4
  bus:
    type: spi
    device: /dev/spidev0.0
    speed_hz: 200000         # slower than the default, for a long cable
  reset: {line: 17}          # leave it out if RES is tied to VDD
