# A US2066 OLED on SPI0, at 3.3 V.
# paneld-wiring(7) has the pins, and lists under CAVEATS what is unconfirmed.
display:
  module: us2066-16x2
  bus: {type: spi, device: /dev/spidev0.0}
  reset: {line: 17}
  # sequential_segments: true   # for Newhaven's NHD-0216AW and NHD-0216MW
