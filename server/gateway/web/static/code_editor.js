// A text editor with colours, underlined faults and a marked span. It knows no language: its owner is told of
// each change, and hands it tokens and faults. All offsets count Unicode characters from 0, as the server's do.
//
// A real textarea takes the typing, so undo, phones and screen readers work. It is clear, over a painted copy.

import { element } from "./dom.js";

const INDENT = "  ";

export class CodeEditor {
  #field = element("textarea");
  #painted = element("div", "painted");
  #list = element("ul", "faults");
  #scroller;
  #characters = [];
  #tokens = []; // these, the faults and the mark are each { kind, start, end }
  #faults = [];
  #mark = null;
  #tabLeaves = true;

  // `opensBlock` says of a line whether the next is to be indented.
  constructor(parent, { label, placeholder = "", onChange, opensBlock = () => false }) {
    Object.assign(this, { onChange, opensBlock });
    Object.assign(this.#field, { ariaLabel: label, placeholder, spellcheck: false, autocapitalize: "none", rows: 1 });
    this.#field.setAttribute("autocorrect", "off");
    this.#field.setAttribute("aria-description", "Tab indents once you have typed. Escape and then Tab moves on.");
    this.#painted.ariaHidden = true;
    this.#list.ariaLive = "polite";
    this.#scroller = element("div", "code", element("div", "sheet", this.#painted, this.#field));
    parent.append(this.#scroller, this.#list);
    this.#field.addEventListener("input", () => this.#changed());
    this.#field.addEventListener("keydown", (event) => this.#onKey(event));
    this.#field.addEventListener("blur", () => (this.#tabLeaves = true));
    this.#field.addEventListener("paste", (event) => {
      event.preventDefault();
      this.#insert(event.clipboardData.getData("text").replace(/\r\n?/g, "\n").replaceAll("\t", INDENT));
    });
    this.#paint();
  }

  get text() {
    return this.#field.value;
  }

  set text(text) {
    this.#field.value = text;
    this.#changed();
  }

  // Shows another text from its start, with none of the last one's colours.
  load(text) {
    this.#tokens = [];
    this.#field.value = text;
    this.#characters = [...text];
    this.#field.setSelectionRange(0, 0);
    this.#scroller.scrollTop = 0;
    this.annotate({ tokens: [], faults: [] });
  }

  // Takes a changed version of the text, and leaves the caret and the view about where they were.
  update(text) {
    if (text === this.text) return;
    const { selectionStart: at, value } = this.#field;
    const caret = text.startsWith(value.slice(0, at)) ? at : Math.max(at + text.length - value.length, 0);
    this.text = text;
    this.#field.setSelectionRange(caret, caret);
  }

  focus() {
    this.#field.focus();
  }

  // Like setting the text, but the user can undo it.
  replace(text) {
    this.#field.focus();
    this.#field.select();
    this.#insert(text);
    this.#field.setSelectionRange(0, 0);
    this.#scroller.scrollTop = 0;
  }

  // Each token is [kind, start, end], and each fault is { line, column, message, hint }, counted from 1.
  // A fault may also have a `length`, and be only a `warning`.
  annotate({ tokens, faults }) {
    this.#tokens = tokens.map(([kind, start, end]) => ({ kind, start, end }));
    const lines = this.text.split("\n").map((line) => [...line]);
    this.#faults = faults.map((fault) => {
      const line = lines[fault.line - 1] ?? [];
      const column = Math.max(Math.min(fault.column, line.length) - 1, 0); // at a line's end, its last letter
      const start = lines.slice(0, fault.line - 1).reduce((sum, each) => sum + each.length + 1, column);
      const [word] = line.slice(column).join("").match(/^[^\s,:]*/);
      const kind = fault.warning ? "fault warning" : "fault";
      return { ...fault, kind, start, end: start + Math.max(fault.length ?? [...word].length, 1) };
    });
    const items = this.#faults.map((fault, index) => this.#listed(fault, index));
    const height = this.#scroller.clientHeight;
    // A screen reader would announce the same faults again at every key.
    if (items.map((item) => item.textContent).join("") !== this.#list.textContent) this.#list.replaceChildren(...items);
    this.#field.ariaInvalid = faults.some((fault) => !fault.warning);
    this.#paint();
    if (this.#scroller.clientHeight < height && document.activeElement === this.#field) {
      const line = this.text.slice(0, this.#field.selectionStart).split("\n").length - 1;
      this.#painted.children[line].scrollIntoView({ block: "nearest" }); // or the list may cover the typing
    }
  }

  // Marks a span as [start, end], or nothing.
  mark(span) {
    if (!span && !this.#mark) return;
    this.#mark = span && { kind: "current", start: span[0], end: span[1] };
    this.#paint();
    const row = this.#painted.querySelector(".has-current");
    if (!row || document.activeElement === this.#field) return;
    const { scrollTop, clientHeight } = this.#scroller;
    const isInView = row.offsetTop >= scrollTop && row.offsetTop + row.offsetHeight <= scrollTop + clientHeight;
    if (!isInView) this.#scroller.scrollTop = row.offsetTop - clientHeight / 3;
  }

  #listed({ line, message, hint = "", warning }, index) {
    const place = element("b", "", `Line ${line}${warning ? ", warning" : ""}: `);
    const sentence = `${message}${message.endsWith("?") ? "" : "."} `;
    const button = element("button", warning ? "warning" : "", place, sentence, element("span", "", hint));
    button.type = "button";
    button.addEventListener("click", () => {
      const at = this.#characters.slice(0, this.#faults[index]?.start).join("").length;
      this.#field.setSelectionRange(at, at);
      this.#field.focus();
    });
    return element("li", "", button);
  }

  // Until new tokens come, the old ones move with their text, so that colours do not flicker.
  #changed() {
    const [old, now] = [this.#characters, [...this.text]];
    const shorter = Math.min(old.length, now.length);
    let [head, tail] = [0, 0];
    while (head < shorter && old[head] === now[head]) head++;
    while (tail < shorter - head && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
    const [kept, growth] = [old.length - tail, now.length - old.length];
    for (const each of [...this.#tokens, ...this.#faults]) {
      each.start = each.start >= kept ? each.start + growth : Math.min(each.start, head);
      each.end = each.end > kept ? each.end + growth : Math.min(each.end, head);
    }
    [this.#characters, this.#mark] = [now, null];
    this.#paint();
    this.onChange(this.text);
  }

  #paint() {
    const characters = this.#characters;
    const classes = characters.map(() => "");
    for (const { kind, start, end } of [...this.#tokens, ...this.#faults, ...(this.#mark ? [this.#mark] : [])]) {
      for (let at = start; at < Math.min(end, classes.length); at++) classes[at] += ` ${kind}`;
    }
    const rows = [[]]; // each is a list of [class, text]
    characters.forEach((character, at) => {
      const run = rows.at(-1).at(-1);
      if (character === "\n") rows.push([]);
      else if (run?.[0] === classes[at]) run[1] += character;
      else rows.at(-1).push([classes[at], character]);
    });
    const drawn = [...this.#painted.children];
    rows.forEach((runs, index) => {
      const key = JSON.stringify(runs);
      if (drawn[index]?.key === key) return;
      const row = Object.assign(element("div", "", ...runs.map((run) => element("span", ...run))), { key });
      for (const kind of ["current", "fault"]) row.classList.toggle(`has-${kind}`, !!row.querySelector(`.${kind}`));
      if (drawn[index]) drawn[index].replaceWith(row);
      else this.#painted.append(row);
    });
    for (const row of drawn.slice(rows.length)) row.remove();
  }

  // Tab indents only after other keys, so someone who is tabbing through the page passes by.
  #onKey(event) {
    if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey || event.key === "Shift") return;
    if (event.key !== "Tab") this.#tabLeaves = event.key === "Escape";
    if (event.key === "Enter") this.#breakLine();
    else if (event.key === "Tab" && !this.#tabLeaves) this.#indent(event.shiftKey);
    else return;
    event.preventDefault();
  }

  #breakLine() {
    const line = this.text.slice(0, this.#field.selectionStart).split("\n").at(-1);
    this.#insert(`\n${line.match(/^ */)[0]}${this.opensBlock(line) ? INDENT : ""}`);
  }

  #indent(isOutward) {
    const { selectionStart, selectionEnd, value } = this.#field;
    const start = value.slice(0, selectionStart).lastIndexOf("\n") + 1;
    const end = `${value}\n`.indexOf("\n", Math.max(selectionStart, selectionEnd - 1));
    const lines = value.slice(start, end).replace(isOutward ? /^ {1,2}/gm : /^/gm, isOutward ? "" : INDENT);
    this.#field.setSelectionRange(start, end);
    if (lines.length !== end - start) this.#insert(lines);
    const last = Math.max(start, selectionEnd + lines.length - (end - start));
    this.#field.setSelectionRange(selectionStart === selectionEnd ? last : start, last);
  }

  // execCommand is the only way to change a field that its undo knows of.
  #insert(text) {
    if (document.execCommand("insertText", false, text)) return;
    this.#field.setRangeText(text, this.#field.selectionStart, this.#field.selectionEnd, "end");
    this.#changed();
  }
}
