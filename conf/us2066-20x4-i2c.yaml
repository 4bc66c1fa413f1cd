# A US2066 or SSD1311 OLED, such as Newhaven's NHD-0420CW, on its own I2C interface at 3.3 V.
# paneld-wiring(7) has the pins, and lists under CAVEATS what is unconfirmed.
display:
  module: us2066-20x4
  bus: {type: i2c, device: /dev/i2c-1, address: 0x3c}   # 0x3d with D/C high
  reset: {line: 17}          # leave it out if the board has no RES pin
  contrast: 31               # 0 to 63; a lower contrast slows burn-in
