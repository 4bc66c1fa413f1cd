# EA DIP205-4 (RW1073) on SPI0: close its solder link SPI. The pin table is in paneld-wiring(7).
display:
  module: dip205-4
  bus: {type: spi, device: /dev/spidev0.0}
  reset: {line: 17}          # leave it out if RES is tied to VDD
  hardware_scroll: true      # the controller shifts a scrolling row, which saves writes
