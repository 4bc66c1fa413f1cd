// Keeps a list's items in step with named entries. An item lasts as long as its entry, so a new state
// neither takes the keyboard's focus nor spoils a click that has begun.
"use strict";

class List {
  #items = new Map();

  // `item` has create(name), which returns an element, and update(element, entry, state).
  constructor(element, item) {
    this.element = element;
    this.item = item;
  }

  show(entries, state) {
    for (const name of this.#items.keys())
      if (!entries.some(entry => entry.name === name))
        this.#remove(name);
    for (const entry of entries) {
      if (!this.#items.has(entry.name))
        this.#items.set(entry.name, this.element.appendChild(this.item.create(entry.name)));
      this.item.update(this.#items.get(entry.name), entry, state);
    }
  }

  // The focus passes to a neighbour, or else to the list's heading.
  #remove(name) {
    const item = this.#items.get(name);
    const neighbour = item.nextElementSibling ?? item.previousElementSibling;

    if (item.contains(document.activeElement))
      (neighbour?.querySelector("button") ?? this.element.previousElementSibling).focus({ preventScroll: true });
    item.remove();
    this.#items.delete(name);
  }
}
