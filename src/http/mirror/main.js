// Ties the page to the link. What the daemon sends only ever becomes textContent.
"use strict";

const KEPT_EXCHANGES = 100;
const STATUS = {
  connecting: "Connecting",
  live: "Live",
  offline: "Display offline",
  lost: "No connection",
  locked: "Locked",
};

// Each gives its commands for a module, or none if the module cannot do it.
const EXAMPLES = {
  "Text": () => ["line 1 Hello, world!"],
  "Bar": () => ["layout 2 bar", "line 2 disk 73"],
  "Scrolling": module => [`line ${module.rows > 2 ? 3 : 1} Text that is too long for its row scrolls by itself`],
  "Clock": module => [`layout ${module.rows} clock`],
  "Icons": module => module.icons ? ["icon mail blink", "icon battery 3"] : [],
  "Alert": () => ["alert demo warn 5s This covers the page for five seconds"],
  "Start over": module => [
    ...Array.from({ length: module.rows }, (_, i) => `layout ${i + 1} left`),
    "clear",
    ...module.icons ? ["icon mail off", "icon battery off"] : [],
  ],
  "Help": () => ["help"],
};

const byId = id => document.getElementById(id);

function make(tag, className, ...children) {
  const element = document.createElement(tag);

  element.className = className;
  element.append(...children);
  return element;
}

// What has not changed is left alone, so that a screen reader keeps its place and does not repeat.
function setText(element, text) {
  if (element.textContent !== text)
    element.textContent = text;
}

function setItems(list, items) {
  while (list.children.length > items.length)
    list.lastChild.remove();
  items.forEach((item, i) => {
    if (!list.children[i])
      list.append(item);
    else if (!list.children[i].isEqualNode(item))
      list.children[i].replaceWith(item);
  });
}

// The display

const glass = new Glass(byId("glass"));

function describe(state) {
  const icons = Object.entries(state.icons).map(([name, mode]) =>
    name + (name === "battery" ? ` ${state.battery} of 4` : "") + (mode === "blink" ? " blinking" : ""));

  return (state.display === "on" ? "" : "The display is switched off. ") +
    (icons.length ? `Icons: ${icons.join(", ")}.` : "");
}

function offerExamples(module) {
  for (const button of byId("examples").querySelectorAll("button")) {
    button.title = button.value = EXAMPLES[button.textContent](module).join("\n");
    button.hidden = !button.value;
  }
}

// Without a state, nothing of the last one stays on the page.
function show(status, state, title = "", text = "") {
  document.body.dataset.link = status;
  document.title = status === "live" ? "paneld" : `paneld: ${STATUS[status].toLowerCase()}`;
  setText(byId("status"), status === "live" && state.module.virtual ? "Virtual display" : STATUS[status]);
  setText(byId("about"), state ? `${state.module.title} · ${state.showing} ${state.page}` : "");
  setText(byId("extras"), state ? describe(state) : "");
  setText(byId("notice-title"), title);
  setText(byId("notice-text"), text);
  byId("notice").hidden = !title;
  byId("login").hidden = status !== "locked";
  setItems(byId("rows"), (state?.rows ?? []).map(row => make("li", "", row)));
  setItems(byId("alerts"), (state?.alerts ?? []).map(alert =>
    make("li", alert.level, make("b", "", `${alert.level} ${alert.name}`), " ", alert.text)));
  for (const button of document.querySelectorAll("#keys button, #examples button"))
    button.disabled = !state;
  if (state)
    offerExamples(state.module);
  glass.show(state);
}

// Commands

const typed = { lines: [], at: 0, draft: "" };

async function send(commands) {
  const { ran, text } = await link.post(commands)
    .catch(() => ({ ran: false, text: "The daemon did not answer." }));
  const kindOf = line => !ran || line.startsWith("ERR ") ? "error" : line === "OK" ? "ok" : "";
  const exchange = make("div", ""), replies = byId("replies");

  commands.split("\n").forEach(line => exchange.append(make("p", "sent", line)));
  text.split("\n").filter(Boolean).forEach(line =>
    exchange.append(make("p", kindOf(line), line.replace(/^help /, ""))));
  replies.prepend(exchange);
  replies.children[KEPT_EXCHANGES]?.remove();
  replies.scrollTop = 0;
}

function fillBox(text) {
  const box = byId("command");

  if (box.value !== text)
    box.value = text;
  box.rows = Math.min(text.split("\n").length, 8);
}

function recall(step) {
  if (typed.at + step < 0 || typed.at + step > typed.lines.length)
    return;
  if (typed.at === typed.lines.length)
    typed.draft = byId("command").value;
  typed.at += step;
  fillBox(typed.lines[typed.at] ?? typed.draft);
}

function remember(commands) {
  if (commands !== typed.lines.at(-1))
    typed.lines.push(commands);
  typed.at = typed.lines.length;
}

byId("send").addEventListener("submit", event => {
  const commands = byId("command").value.replace(/\n+$/, "");

  event.preventDefault();
  if (!commands.trim())
    return;
  remember(commands);
  fillBox("");
  send(commands);
});

byId("command").addEventListener("input", event => fillBox(event.target.value));

// Within several lines, the arrows move the caret until it reaches the first or the last.
byId("command").addEventListener("keydown", event => {
  const { value, selectionStart } = event.target;

  if (event.isComposing || event.shiftKey)
    return;
  if (event.key === "Enter")
    byId("send").requestSubmit();
  else if (event.key === "ArrowUp" && !value.slice(0, selectionStart).includes("\n"))
    recall(-1);
  else if (event.key === "ArrowDown" && !value.slice(selectionStart).includes("\n"))
    recall(1);
  else
    return;
  event.preventDefault();
});

for (const button of byId("keys").children)
  button.addEventListener("click", () => send(`key ${button.dataset.key}`));

for (const name of Object.keys(EXAMPLES)) {
  const button = make("button", "", name);

  button.addEventListener("click", () => {
    remember(button.value);
    send(button.value);
  });
  byId("examples").append(button);
}

byId("login").addEventListener("submit", event => {
  event.preventDefault();
  link.unlock(byId("token").value.trim());
  byId("token").value = "";
});

show("connecting", null);

const link = new Link({
  state(state) {
    if (state.health.online)
      show("live", state);
    else
      show("offline", state, "The display is offline", state.health.fault);
  },
  lost(reason) {
    show("lost", null, "The daemon cannot be reached", reason ? `${reason}. Trying again…` : "Trying again…");
  },
  locked(hadToken) {
    show("locked", null);
    setText(byId("login-text"), hadToken ? "That token is wrong. Try again:" : "This display needs its token:");
    byId("token").focus();
  },
  paused() {
    show("connecting", null);
  },
});
