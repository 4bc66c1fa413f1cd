# An HD44780 20x4 with an I2C backpack. At 5 V it needs a level shifter; see paneld-wiring(7).
display:
  module: hd44780-20x4
  bus:
    type: pcf8574
    device: /dev/i2c-1
    address: 0x27            # often 0x3f; `i2cdetect -y 1` shows it
    pins: usual              # or mjkdz, lcdproc, or a map of your own
  backlight: {night: "22:00-06:30"}   # the backpack switches the light
