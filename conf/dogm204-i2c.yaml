# EA DOGM204 (SSD1803A) on I2C. This module takes 3.3 V only. The signals are in paneld-wiring(7).
display:
  module: dogm204
  bus:
    type: i2c
    device: /dev/i2c-1
    address: 0x3c            # 0x3d with SA0 high
  reset: {line: 17}          # RES: it may need a pulse after a dip in power
  contrast: 50               # 0 to 63
  rom: a                     # a is European, b Cyrillic, c English and Japanese
