// Draws a state as the module would show it.
"use strict";

class Glass {
  static WIDTH = 5;
  static HEIGHT = 8;
  static UNLIT = 0.09;
  static BLINK_MS = 500;

  // The row of text that each of the four rows of glass shows. A tall one takes two.
  static TALL = { top: [0, 0, 1, 2], middle: [0, 1, 1, 2], bottom: [0, 1, 2, 2], both: [0, 0, 1, 1] };

  #module = { rows: 4, columns: 20, icons: true };
  #state = null;
  #blinker = 0;
  #calm = matchMedia("(prefers-reduced-motion: reduce)");

  constructor(element) {
    this.element = element;
    this.canvas = element.querySelector("canvas");
    this.icons = element.querySelector("#icons");
    addEventListener("resize", () => this.#draw());
    this.#calm.addEventListener("change", () => this.#draw());
    this.#followPixelRatio();
  }

  // With null, the glass is blank.
  show(state) {
    this.#state = state;
    this.#module = state?.module ?? this.#module;
    this.#draw();
  }

  #followPixelRatio() {
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`)
      .addEventListener("change", () => this.#followPixelRatio(), { once: true });
    this.#draw();
  }

  #draw() {
    const state = this.#state;
    const shown = state?.display === "on" ? state : null;
    const steady = state?.backlight_blinks && this.#calm.matches;

    this.element.style.setProperty("--light", steady ? 1 : (state?.backlight ?? 0) / 100);
    this.#drawIcons(shown);
    this.#drawDots(shown);
    clearTimeout(this.#blinker);
    if (shown && (shown.blinking.length || (shown.cursor?.style ?? "line") !== "line") && !this.#calm.matches)
      this.#blinker = setTimeout(() => this.#draw(), Glass.BLINK_MS - Date.now() % Glass.BLINK_MS);
  }

  #drawIcons(state) {
    this.icons.hidden = !this.#module.icons;
    for (const icon of this.icons.children)
      icon.setAttribute("class", state?.icons[icon.id.replace("icon-", "")] ?? "");
    this.icons.querySelectorAll(".bar").forEach((bar, i) => bar.classList.toggle("on", i < state?.battery));
  }

  // Returns the distance between dots: a whole number of the screen's own pixels, so all are alike.
  #fit() {
    const across = this.#module.columns * (Glass.WIDTH + 1) - 1;
    const down = this.#module.rows * (Glass.HEIGHT + 1) - 1;
    const room = this.element.clientWidth - 2 * parseFloat(getComputedStyle(this.element).paddingLeft);
    const pitch = Math.max(1, Math.floor(room * devicePixelRatio / across));

    this.canvas.width = across * pitch;
    this.canvas.height = down * pitch;
    this.canvas.style.width = `${this.canvas.width / devicePixelRatio}px`;
    this.canvas.style.height = `${this.canvas.height / devicePixelRatio}px`;
    this.element.style.setProperty("--width", this.canvas.style.width);
    return pitch;
  }

  // The eight rows of dots of a character, each with its left dot in bit 4.
  #character(state, row, column) {
    const isHere = cell => cell?.row === row + 1 && cell.column === column + 1;
    const cursor = isHere(state.cursor) && state.cursor.style;
    const block = cursor === "block" || cursor === "both";
    const calm = this.#calm.matches, blinked = !calm && Math.floor(Date.now() / Glass.BLINK_MS) % 2;
    let bits = state.dots[row][column].match(/../g).map(hex => parseInt(hex, 16));

    if (blinked && state.blinking.some(isHere))
      bits.fill(0);
    if (cursor === "line" || cursor === "both")
      bits[Glass.HEIGHT - 1] = 0x1f;
    if (calm ? block || cursor === "invert" : blinked && cursor === "invert")
      bits = bits.map(line => line ^ 0x1f);
    else if (blinked && block)
      bits.fill(0x1f);
    return state.invert ? bits.map(line => line ^ 0x1f) : bits;
  }

  // The same for a cell of the glass, which may hold half of a tall character.
  #cell(state, row, column) {
    const rows = Glass.TALL[state.tall] ?? [0, 1, 2, 3];
    const bits = this.#character(state, rows[row], column);
    const doubled = bits.flatMap(line => [line, line]);

    if (rows[row + 1] === rows[row])
      return doubled.slice(0, Glass.HEIGHT);
    return rows[row - 1] === rows[row] ? doubled.slice(Glass.HEIGHT) : bits;
  }

  #drawDots(state) {
    const pitch = this.#fit();
    const size = pitch - (pitch < 3 ? 0 : Math.ceil(pitch / 9));
    const pen = this.canvas.getContext("2d");

    pen.fillStyle = getComputedStyle(this.element).color;
    for (let row = 0; row < this.#module.rows; row++) {
      for (let column = 0; column < this.#module.columns; column++) {
        const bits = state ? this.#cell(state, row, column) : [];
        const left = column * (Glass.WIDTH + 1), top = row * (Glass.HEIGHT + 1);

        for (let y = 0; y < Glass.HEIGHT; y++) {
          for (let x = 0; x < Glass.WIDTH; x++) {
            pen.globalAlpha = bits[y] & 0x10 >> x ? 1 : Glass.UNLIT;
            pen.fillRect((left + x) * pitch, (top + y) * pitch, size, size);
          }
        }
      }
    }
  }
}
