# A display without hardware, on the default listeners. `paneld --show` draws it in the terminal.
display:
  module: dip204-6
  bus: {type: virtual}
