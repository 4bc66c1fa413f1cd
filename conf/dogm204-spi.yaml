# EA DOGM204 (SSD1803A) on SPI0. This module takes 3.3 V only. It has no chip select, so it must
# be alone on the bus. The signals are in paneld-wiring(7).
display:
  module: dogm204
  bus: {type: spi, device: /dev/spidev0.0}
  reset: {line: 17}          # RES: it may need a pulse after a dip in power
  contrast: 50               # 0 to 63
  view: bottom               # top turns the picture by 180 degrees
