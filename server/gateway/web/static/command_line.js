// The command line: its prompt, its history, and passwords, which are neither shown nor kept.

import { Completer } from "./completer.js";
import { byId, recall, remember } from "./dom.js";
import * as scrollback from "./scrollback.js";

const MOST_REMEMBERED = 200;
const HOLDS_PASSWORD = /^(\s*(?:(?:connect|create)\s+\S+|password)\s+)\S.*/is;
const TWO_WORDS = /^(\s*\S+\s+)\S.*/s;
const HIDDEN = "••••••••";

const line = byId("line");
const secret = byId("secret");

export class CommandLine {
  isPlaying = false;
  #prompt = "";
  #history = recall("sessionStorage", "history") ?? [];
  #at = this.#history.length;
  #draft = "";

  constructor(connection) {
    this.connection = connection;
    this.completer = new Completer(connection, line, byId("completions"));
    byId("entry").addEventListener("submit", (event) => {
      event.preventDefault();
      const text = this.#field.value;
      if (!connection.isOpen) return; // what was typed stays for later
      this.#field.value = "";
      this.completer.forget();
      if (secret.hidden) this.#keep(text);
      this.send(text);
      this.focus();
    });
    line.addEventListener("keydown", (event) => this.#onKey(event));
    line.addEventListener("paste", (event) => this.#onPaste(event));
  }

  get #field() {
    return secret.hidden ? line : secret;
  }

  focus() {
    this.#field.focus();
  }

  suggest(text) {
    line.value = text;
    this.focus();
  }

  send(text) {
    if (!this.connection.isOpen) return;
    this.connection.send(text);
    scrollback.add([[this.#prompt + (secret.hidden ? this.#masked(text) : HIDDEN), "typed"]]);
    scrollback.follow();
  }

  // An empty prompt means that the server is busy, as while it checks a password.
  ask(prompt, isSecret) {
    if (!prompt) return;
    const isQuestion = isSecret || !this.isPlaying;
    const [from, to] = [this.#field, isSecret ? secret : line];
    if (prompt !== this.#prompt) byId("asked").textContent = isQuestion ? prompt : "";
    byId("prompt").textContent = this.#prompt = prompt;
    byId("prompt").htmlFor = to.id;
    to.setAttribute("aria-label", isQuestion ? prompt.replace(/:\s*$/, "") : "Command");
    secret.autocomplete = /new|again/i.test(prompt) ? "new-password" : "current-password";
    if (from === to) return;
    to.value = isSecret ? from.value : ""; // a quick typist has begun the password already
    to.hidden = false;
    if (document.activeElement === from) to.focus();
    from.value = "";
    from.hidden = true;
  }

  #masked(text) {
    const pattern = HOLDS_PASSWORD.test(text) || this.isPlaying ? HOLDS_PASSWORD : TWO_WORDS;
    return text.replace(pattern, `$1${HIDDEN}`);
  }

  #keep(text) {
    if (this.isPlaying && text.trim() && !HOLDS_PASSWORD.test(text) && text !== this.#history.at(-1)) {
      this.#history = [...this.#history, text].slice(-MOST_REMEMBERED);
      remember("sessionStorage", "history", this.#history);
    }
    this.#at = this.#history.length;
  }

  // On an empty line, Tab moves the focus as it does anywhere.
  get #canComplete() {
    return this.isPlaying && line.value.trim() !== "" && !HOLDS_PASSWORD.test(line.value);
  }

  #onKey(event) {
    if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (event.key === "ArrowUp" || event.key === "ArrowDown") this.#browse(event.key === "ArrowUp" ? -1 : 1);
    else if (event.key === "PageUp" || event.key === "PageDown") scrollback.turnPage(event.key === "PageUp" ? -1 : 1);
    else if (event.key === "Escape") [line.value, this.#at] = ["", this.#history.length];
    else if (event.key === "Tab" && this.#canComplete) this.completer.next();
    else return;
    event.preventDefault();
  }

  #browse(step) {
    const at = this.#at + step;
    if (at < 0 || at > this.#history.length) return;
    if (this.#at === this.#history.length) this.#draft = line.value;
    line.value = this.#history[at] ?? this.#draft;
    this.#at = at;
  }

  // As in a terminal: whole lines are sent, and an unfinished one waits.
  #onPaste(event) {
    const pasted = event.clipboardData.getData("text");
    if (!/[\r\n]/.test(pasted) || !this.connection.isOpen) return;
    event.preventDefault();
    const text = line.value.slice(0, line.selectionStart) + pasted + line.value.slice(line.selectionEnd);
    const lines = text.split(/\r\n?|\n/);
    line.value = lines.pop();
    for (const each of lines) {
      if (this.isPlaying) this.send(each);
      else this.connection.send(each); // any of them may be the answer to a password prompt
    }
  }
}
