// Finishes the word before the caret. If it could be several, they are listed, and each press takes the next.

import { element } from "./dom.js";

const LONGEST_QUESTION = 200;

export class Completer {
  #offer = null;

  constructor(connection, field, list) {
    Object.assign(this, { connection, field, list });
    field.addEventListener("input", () => this.forget());
    field.addEventListener("keydown", ({ key }) => key === "Tab" || key === "Shift" || this.forget());
  }

  forget() {
    this.#offer = null;
    this.list.replaceChildren();
  }

  async next() {
    const { value, selectionStart } = this.field;
    if (this.#offer?.value !== value) {
      const [before, after] = [value.slice(0, selectionStart), value.slice(selectionStart)];
      const line = before.slice(-LONGEST_QUESTION).toWellFormed();
      const answer = await this.connection.ask("Interspace.Complete", line, (each) => each.line === line);
      if (!answer || this.field.value !== value) return;
      this.#offer = { stem: before.slice(0, before.lastIndexOf(" ") + 1), after, words: answer.words, at: -1 };
    }
    const offer = this.#offer;
    const { stem, after, words } = offer;
    if (!words.length) return this.list.replaceChildren("Nothing here starts like that.");
    offer.at = (offer.at + 1) % words.length;
    const done = stem + words[offer.at] + (words.length > 1 || after.startsWith(" ") ? "" : " ");
    this.field.value = offer.value = done + after;
    this.field.setSelectionRange(done.length, done.length);
    if (words.length === 1) this.forget();
    else this.list.replaceChildren(...words.map((word, at) => element(at === offer.at ? "mark" : "span", "", word)));
  }
}
