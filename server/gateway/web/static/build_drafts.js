// Keeps a player's unsaved texts in the browser, so that they outlast a reload, a logout and a restart.
// A draft is { text, base, version }: what was typed, and the text and version of the file that it started from.

import { recall, remember } from "./dom.js";

export class Drafts {
  #key;
  #unstored = new Map(); // the changes that the browser had no room for

  constructor(player) {
    this.#key = `drafts.${new URL(".", location.href).pathname}.${player}`;
    addEventListener("beforeunload", (event) => [...this.#unstored.values()].some(Boolean) && event.preventDefault());
  }

  // They are read each time, because another tab may have added one.
  get all() {
    return new Map([...new Map([...(recall("localStorage", this.#key) ?? []), ...this.#unstored])].filter(([, draft]) => draft));
  }

  // With no draft, it forgets the file's.
  set(name, draft) {
    this.#unstored.set(name, draft);
    if (remember("localStorage", this.#key, [...this.all])) this.#unstored.clear();
  }
}
