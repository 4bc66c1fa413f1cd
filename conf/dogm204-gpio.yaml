# EA DOGM204 (SSD1803A) on four data lines. R/W is tied to ground. This module takes 3.3 V only.
# GPIO 7 and 8 are SPI0's pins, so SPI must be off. The signals are in paneld-wiring(7).
display:
  module: dogm204
  bus: {type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}   # D4 to D7
  reset: {line: 17}          # RES: it may need a pulse after a dip in power
  contrast: 50               # 0 to 63
