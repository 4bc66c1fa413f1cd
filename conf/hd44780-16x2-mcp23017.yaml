# Adafruit's LCD plate with five buttons. They are the keys Enter (Select), Up, Down, Left and Right.
display:
  module: hd44780-16x2
  bus:
    type: mcp23017
    device: /dev/i2c-1
    address: 0x20
    pins: adafruit           # or a map of your own
  backlight: {idle_off: 5m}  # a button turns it on again
