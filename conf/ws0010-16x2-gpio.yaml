# A Winstar WS0010 or RS0010 OLED, such as the WEH001602, on four data lines. Supply it with 3.3 V:
# at 5 V it does not take 3.3 V signals. R/W is tied to ground. GPIO 7 and 8 are SPI0's pins, so SPI
# must be off. paneld-wiring(7) has the pins, and lists under CAVEATS what is unconfirmed.
# If the module alone loses power, send `panelctl repair`. For paneld to notice that by itself, wire
# R/W to GPIO 11, add `rw: 11` to the bus, and set `read_back: true`.
display:
  module: ws0010-16x2
  bus: {type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}   # D4 to D7
