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
const PRIORITIES = { null: "hidden", [-10]: "background", 0: "", 10: "foreground" };
const COVERED_BY = { alert: "under an alert", menu: "under the menu", screen: "LCDproc is showing" };

// Each gives its commands for a module, or none if the module cannot do it.
const EXAMPLES = {
  "Text": () => ["line 1 Hello, world!"],
  "Bar": module => module.rows > 1 ? ["layout 2 bar", "line 2 disk 73"] : ["layout 1 bar", "line 1 disk 73"],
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

// Pages and alerts

const isShowing = (state, kind, name) => state.showing === kind && state.page === name;

function describePage(page, state) {
  if (page.empty)
    return "empty";
  if (isShowing(state, "page", page.name))
    return "showing";
  return page.priority in PRIORITIES ? PRIORITIES[page.priority] : `priority ${page.priority}`;
}

// An empty page cannot be shown. Its button is not `disabled`, since that would drop the focus.
const pages = new List(byId("pages"), {
  create(name) {
    const button = make("button", "", make("b", "", name), " ", make("small", ""));

    button.addEventListener("click", () => button.ariaDisabled === "true" || send(`page ${name} show`));
    return make("li", "", button);
  },
  update({ firstChild: button }, page, state) {
    button.ariaDisabled = page.empty;
    button.ariaCurrent = !page.empty && isShowing(state, "page", page.name);
    setText(button.lastChild, describePage(page, state));
  },
});

const alerts = new List(byId("alerts"), {
  create(name) {
    const button = make("button", "", "Dismiss");

    button.ariaLabel = `Dismiss ${name}`;
    button.addEventListener("click", () => send(`dismiss ${name}`));
    return make("li", "", make("p", "", make("b", ""), " ", make("span", "")), button);
  },
  update(item, alert) {
    item.className = alert.level;
    setText(item.querySelector("b"), `${alert.level} ${alert.name}`);
    setText(item.querySelector("span"), alert.text);
  },
});

function showLists(state) {
  pages.show(state?.pages ?? [], state);
  alerts.show(state?.alerts ?? [], state);
  setText(byId("pages-note"), COVERED_BY[state?.showing] ?? "");
  setText(byId("alerts-note"), state ? String(state.alerts.length || "none") : "");
}

// The display

const glass = new Glass(byId("glass"));
const rows = new List(byId("rows"), {
  create: () => make("li", ""),
  update: (item, row) => setText(item, row.text),
});
let latest = null; // the state that is shown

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
  latest = state;
  document.body.dataset.link = status;
  document.title = status === "live" ? "paneld" : `paneld: ${STATUS[status].toLowerCase()}`;
  setText(byId("status"), status === "live" && state.module.virtual ? "Virtual display" : STATUS[status]);
  setText(byId("about"), state ? `${state.module.title} · ${state.showing} ${state.page}` : "");
  setText(byId("extras"), state ? describe(state) : "");
  setText(byId("notice-title"), title);
  setText(byId("notice-text"), text);
  byId("notice").hidden = !title;
  byId("login").hidden = status !== "locked";
  rows.show((state?.rows ?? []).map((text, name) => ({ name, text })));
  showLists(state);
  for (const button of document.querySelectorAll("#keys button, #examples button"))
    button.disabled = !state;
  if (state)
    offerExamples(state.module);
  glass.show(state);
}

// Commands

const typed = { lines: [], at: 0, draft: "" };

// Resolves to the lines of the reply.
async function send(commands) {
  const { ran, text } = await link.post(commands)
    .catch(() => ({ ran: false, text: "The daemon did not answer." }));
  const answers = text.split("\n").filter(Boolean);
  const kindOf = line => !ran || line.startsWith("ERR ") ? "error" : line === "OK" ? "ok" : "";
  const exchange = make("div", ""), replies = byId("replies");

  commands.split("\n").forEach(line => exchange.append(make("p", "sent", line)));
  answers.forEach(line => exchange.append(make("p", kindOf(line), line.replace(/^help /, ""))));
  replies.prepend(exchange);
  replies.children[KEPT_EXCHANGES]?.remove();
  replies.scrollTop = 0;
  return answers;
}

// Whether no line was a command. "Get well soon" starts with one, but with a capital, as prose does.
// A line such as "#1 dad" is a comment to the daemon, and gets no answer.
function isProse(lines, answers) {
  const answered = lines.filter(line => /^\s*[^\s#]/.test(line));

  return answers.length === answered.length && answered.every((line, i) =>
    (/^\s*\p{Lu}/u.test(line) ? /^ERR (unknown|usage|value) / : /^ERR unknown /).test(answers[i]));
}

// A row whose layout takes no text, such as a clock, becomes a plain one.
async function putOnRows(lines) {
  const commands = lines.map((line, i) => `line ${i + 1} ${line}`);
  const call = latest && !isShowing(latest, "page", "main") ? ["page main show"] : [];
  const answers = await send([...commands, ...call].join("\n"));

  if (answers.some(answer => answer.startsWith("ERR ")))
    send([...commands.flatMap((command, i) => answers[i] === "OK" ? [] : [`layout ${i + 1} left`, command]),
      ...call].join("\n"));
}

function offerRows(lines) {
  const button = make("button", "primary", `Put it on ${lines.length > 1 ? `rows 1 to ${lines.length}` : "row 1"}`);

  button.addEventListener("click", () => {
    byId("offer").replaceChildren();
    byId("command").focus();
    putOnRows(lines);
  });
  byId("offer").replaceChildren(make("p", "", make("q", "", lines.join(" ")), make("span", "", " is not a command.")), button);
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

byId("send").addEventListener("submit", async event => {
  const commands = byId("command").value.replace(/\n+$/, ""), lines = commands.split("\n");

  event.preventDefault();
  if (!commands.trim())
    return;
  remember(commands);
  fillBox("");
  const answers = await send(commands);

  if (isProse(lines, answers) && lines.length <= latest?.module.rows)
    offerRows(lines);
  else
    byId("offer").replaceChildren();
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
