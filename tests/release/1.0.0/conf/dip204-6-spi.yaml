# EA DIP204-6 (KS0073) on SPI0: open its solder link 4/8 and close the link SPI.
# The clock is chosen to suit the controller. The pin table is in paneld-wiring(7).
display:
  module: dip204-6
  bus: {type: spi, device: /dev/spidev0.0}
  reset: {line: 17}          # leave it out if RES is tied to VDD
  backlight: {line: 4}       # a transistor; leave it out if the light is always on
