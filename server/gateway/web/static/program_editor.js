// The editor for programs in words: has the server check the text as it is typed, and runs and saves it.

import { CodeEditor } from "./code_editor.js";
import { byId, element, recall, remember } from "./dom.js";
import { showMacros } from "./macros.js";
import * as scrollback from "./scrollback.js";

const LONGEST_TEXT = 16_384;
const CHECK_MS = 200; // between one check's answer and the next
const EXAMPLE = 'repeat 2 times:\n  say "Here I go!"\n  wait 1 second\nshow "Done."';

export class ProgramEditor {
  #editor;
  #player = null;
  #report = { state: "idle" }; // the latest Char.Program
  #checked = null; // the text that the colours are for
  #isChecking = false;
  #lastId = 0;

  constructor(connection) {
    this.connection = connection;
    this.#editor = new CodeEditor(byId("editor"), {
      label: "Program",
      placeholder: "Write a step on each line, such as: north",
      opensBlock: (line) => /:\s*$/.test(line),
      onChange: (text) => this.#onChange(text),
    });
    byId("run").addEventListener("click", () => this.#run(this.#editor.text));
    byId("step-in").addEventListener("click", () => this.#run(this.#editor.text, true));
    byId("saving").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#save();
    });
    byId("editor").addEventListener("keydown", (event) => {
      const button = (event.ctrlKey || event.metaKey) && { Enter: "run", s: "save" }[event.key];
      if (!button) return;
      event.preventDefault();
      byId(button).click();
    });
    // Macros can be made and deleted by typed commands too.
    for (const name of ["pointerenter", "focusin"]) {
      byId("program-panel").addEventListener(name, ({ currentTarget, relatedTarget }) => {
        if (!currentTarget.contains(relatedTarget)) this.#listMacros();
      });
    }
  }

  // Each character has a draft of their own, which outlasts the tab.
  start(player) {
    this.#checked = null;
    if (player === this.#player) this.#check();
    else this.#editor.text = recall("localStorage", `draft.${(this.#player = player)}`) ?? EXAMPLE;
    this.#listMacros();
  }

  // Marks the running step in the editor. If its text is not there, that text is shown below.
  showStep(report = this.#report) {
    const { source, source_name: name, span } = (this.#report = report);
    const text = this.#editor.text;
    const at = source ? placeOf(source.trimEnd(), text) : -1;
    const shift = at < 0 ? 0 : [...text.slice(0, at)].length;
    this.#editor.mark(at < 0 ? null : span.map((offset) => offset + shift));
    byId("program-panel").classList.toggle("in-words", !!source);
    byId("elsewhere").hidden = !source || at >= 0;
    if (byId("elsewhere").hidden) return;
    const part = (...range) => [...source].slice(...range).join("");
    const step = element("mark", "", part(...span).split("\n")[0]);
    const [above, below] = [part(0, span[0]).split("\n"), part(span[0]).slice(step.textContent.length).split("\n")];
    byId("source-name").textContent = name === "typed" ? "Running" : `In ${name}`;
    byId("source").replaceChildren(above.slice(-2).join("\n"), step, below.slice(0, above[1] === undefined ? 3 : 2).join("\n"));
  }

  #onChange(text) {
    remember("localStorage", `draft.${this.#player}`, text);
    byId("outcome").textContent = "";
    this.showStep();
    this.#check();
  }

  // One check is under way at a time, so a slow server is asked less often.
  async #check() {
    if (this.#isChecking) return;
    this.#isChecking = true;
    while (this.connection.isOpen && this.#checked !== this.#editor.text) {
      const text = this.#editor.text;
      const answer = await this.#ask("Check", text);
      if (answer && text === this.#editor.text) {
        this.#checked = text;
        this.#editor.annotate(answer);
      }
      await new Promise((resolve) => setTimeout(resolve, CHECK_MS));
    }
    this.#isChecking = false;
  }

  async #run(text, step = false) {
    scrollback.follow();
    this.#tell(await this.#ask("Run", text, { step }), "");
  }

  async #save() {
    const answer = await this.#ask("Save", this.#editor.text, { name: byId("macro-name").value });
    this.#tell(answer, "Saved.");
    if (answer?.problem && !byId("macro-name").value) byId("macro-name").focus();
  }

  #tell(answer, success) {
    const problem = answer ? answer.problem : "The server has not answered.";
    Object.assign(byId("outcome"), { textContent: problem || success, className: problem ? "problem" : "" });
    if (problem) byId("outcome").scrollIntoView({ block: "nearest" });
    else this.#listMacros();
  }

  // A text that is too long goes with just enough of it for the server to say so.
  #ask(verb, text, more = {}) {
    const id = ++this.#lastId;
    const body = { id, text: [...text].slice(0, LONGEST_TEXT + 1).join(""), ...more };
    return this.connection.ask(`Interspace.Words.${verb}`, body, (answer) => answer.id === id);
  }

  async #listMacros() {
    const macros = await this.connection.ask("Interspace.Macros", null);
    if (macros) showMacros(macros, { run: (text) => this.#run(text), open: (name) => this.#open(name) });
  }

  async #open(name) {
    const macro = await this.connection.ask("Interspace.Macro", name, (answer) => answer.name === name);
    if (!macro?.text) return;
    this.#editor.replace(macro.text);
    byId("macro-name").value = "";
    this.#tell({}, `This is ${name}. Undo brings your own text back.`);
  }
}

// Where `source` stands in `text` as whole lines, or -1.
function placeOf(source, text) {
  return text.trimEnd() === source ? 0 : `\n${text}\n`.indexOf(`\n${source}\n`);
}
