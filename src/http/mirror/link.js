// Talks to the daemon. Events are read with fetch, because EventSource cannot send a token.
"use strict";

class Link {
  static SILENCE_MS = 8000; // the daemon says something every three seconds
  static RETRY_MS = 1000;
  static ANSWER_MS = 40000; // longer than the daemon lets commands run

  #token = Link.#remembered();
  #listening = null;
  #timer = 0;
  #lastPost = Promise.resolve();

  // `on` has state(state), lost(reason), locked(hadToken) and paused().
  constructor(on) {
    this.on = on;
    document.addEventListener("visibilitychange", () => this.#listen());
    this.#listen();
  }

  // A browser that blocks cookies throws at any use of storage.
  static #remembered(token) {
    try {
      if (token)
        sessionStorage.token = token;
      return sessionStorage.token;
    } catch {
      return token;
    }
  }

  unlock(token) {
    this.#token = Link.#remembered(token);
    this.#listen();
  }

  // Resolves to the replies. Posts go one at a time, so that they run in the order given.
  post(body) {
    const post = this.#lastPost.then(async () => {
      const signal = AbortSignal.timeout(Link.ANSWER_MS);
      const response = await this.#fetch("commands", { method: "POST", body, signal });

      return { ran: response.ok || response.status === 400, text: await response.text() };
    });

    this.#lastPost = post.catch(() => {});
    return post;
  }

  #fetch(path, options) {
    const bytes = String.fromCharCode(...new TextEncoder().encode(this.#token ?? ""));

    return fetch(path, { ...options, headers: bytes ? { Authorization: `Bearer ${bytes}` } : {} });
  }

  #after(delay, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, delay);
  }

  // A hidden tab lets go, since a browser allows only a few connections to one server.
  async #listen() {
    const attempt = new AbortController();

    clearTimeout(this.#timer);
    this.#listening?.abort();
    this.#listening = attempt;
    if (document.hidden)
      return this.on.paused();
    const outcome = await this.#follow(attempt).catch(() => ({}));

    attempt.abort();
    if (this.#listening !== attempt)
      return;
    clearTimeout(this.#timer);
    if (outcome.status === 401)
      return this.on.locked(Boolean(this.#token));
    this.on.lost(outcome.reason);
    this.#after(Link.RETRY_MS, () => this.#listen());
  }

  async #follow(attempt) {
    const expectNews = () => this.#after(Link.SILENCE_MS, () => attempt.abort());

    expectNews();
    const response = await this.#fetch("events", { signal: attempt.signal });

    if (!response.ok)
      return { status: response.status, reason: (await response.text()).trim().slice(0, 200) };
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();

    for (let pending = "", chunk; !(chunk = await reader.read()).done && !attempt.signal.aborted;) {
      const events = (pending + chunk.value).split("\n\n");

      pending = events.pop();
      expectNews();
      const newest = events.filter(event => event.startsWith("data: ")).pop();

      if (newest)
        this.on.state(JSON.parse(newest.slice("data: ".length)));
    }
    return {};
  }
}
