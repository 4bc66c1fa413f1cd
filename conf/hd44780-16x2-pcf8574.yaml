# An HD44780 16x2 with an I2C backpack. At 5 V it needs a level shifter; see paneld-wiring(7).
display:
  module: hd44780-16x2
  bus:
    type: pcf8574
    device: /dev/i2c-1
    address: 0x27            # often 0x3f; `i2cdetect -y 1` shows it
    # Which of the chip's ports P0 to P7 goes to which signal. This is the same as `pins: usual`.
    pins: {rs: 0, rw: 1, e: 2, backlight: 3, data: [4, 5, 6, 7], active_low: false}
