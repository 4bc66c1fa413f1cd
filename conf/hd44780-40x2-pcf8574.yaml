# An HD44780 40x2 with an I2C backpack, and a rotary encoder with a push switch.
display:
  # Name any size, columns first: hd44780-8x2, -16x1, -16x4, -20x2, -24x2 and so on.
  # Modules with one row are wired in one of two ways; see `module` in paneld.yaml(5).
  module: hd44780-40x2
  bus: {type: pcf8574, device: /dev/i2c-1, address: 0x27}
keys:
  encoder: {a: 16, b: 21, steps: 4}   # steps: 2 if it takes two clicks to get one key press
  lines: {Enter: 20}
