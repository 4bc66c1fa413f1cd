# An HD44780 20x4 on four data lines. Tie R/W to ground, or a 5 V module can drive the 3.3 V pins.
# GPIO 7 and 8 are SPI0's pins, so SPI must be off. The pin table is in paneld-wiring(7).
display:
  module: hd44780-20x4
  bus: {type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}   # D4 to D7
  rom: a00                   # the Japanese ROM that most have; a02 is the European one
