# EA DIP205-4 (RW1073) on SPI0: close its solder link SPI. The pin table is in paneld-wiring(7).
display:
  module: dip205-4
  bus: {type: spi, device: /dev/spidev0.0}
  hardware_scroll: true      # this controller's datasheet confirms that each row shifts by itself
