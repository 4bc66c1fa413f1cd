# An HD44780 20x4 on Adafruit's I2C/SPI backpack, in its I2C mode.
# At 5 V it needs a level shifter; see paneld-wiring(7).
display:
  module: hd44780-20x4
  bus:
    type: mcp23008
    device: /dev/i2c-1
    address: 0x20            # up to 0x27, by its solder links A0 to A2
    pins: adafruit           # or a map of your own
