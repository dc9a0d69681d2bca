// The file that is open: its text, its faults, saving it, and what happens when someone else has saved it.

import { oneAtATime, report } from "./build_requests.js";
import { CodeEditor } from "./code_editor.js";
import { byId } from "./dom.js";
import { hasClash, merge } from "./merge.js";

const LONGEST_TEXT = 100_000; // as on the server
const CHECK_REST_MS = 250;
const REST_MS_FOR_A_CHARACTER = 0.015;
const NEW_TOML = 'name = ""\ndescription = ""\n';

export class OpenFile {
  #file = null; // a draft, with its `name`, and `theirs` once another version is known to be saved
  #opening = null;
  #isWriting = false;
  #writes = 0;
  #check = oneAtATime(() => this.#annotate(), CHECK_REST_MS);

  // `onChange` hears that another file is open, or that one has become saved or unsaved.
  constructor(requests, { onChange, onWrite }) {
    Object.assign(this, { requests, onChange, onWrite });
    this.editor = new CodeEditor(byId("file-editor"), {
      label: "Text of the file",
      onChange: (text) => this.#typed(text),
      opensBlock: (line) => /[{[]\s*$/.test(line),
    });
    byId("save-file").addEventListener("click", () => this.save());
    byId("merge").addEventListener("click", () => this.#merge());
    byId("revert").addEventListener("click", () => this.#revert());
    byId("delete").addEventListener("click", () => confirm(`Delete ${this.name}?`) && this.#write(null));
  }

  get name() {
    return this.#file?.name;
  }

  close() {
    this.#file = this.#opening = null;
    this.editor.load("");
    this.#show();
  }

  // Resolves to the server's answer. A draft opens even if the server refuses, so that it can be copied.
  async open(name) {
    this.#opening = name;
    const saved = await this.requests.ask("open", { name });
    if (this.#opening !== name) return {};
    name = saved.name ?? name;
    const draft = this.drafts.all.get(name);
    if (saved.problem && !draft) return saved;
    if (name !== this.name) {
      const text = !saved.version && name.endsWith(".toml") && name.includes("/") ? NEW_TOML : saved.text;
      this.#file = { name, text, base: saved.text, version: saved.version, ...draft };
      this.editor.load(this.#file.text);
    }
    if (!saved.problem && !this.#isWriting) this.#compare(saved);
    this.#show();
    this.onChange();
    this.#check();
    return saved;
  }

  // Looks for someone else's edit.
  async refresh() {
    const [file, writes] = [this.#file, this.#writes];
    if (!file) return;
    const saved = await this.requests.ask("open", { name: file.name });
    if (file !== this.#file || writes !== this.#writes || this.#isWriting || saved.problem) return;
    this.#compare(saved);
    this.#check();
  }

  async save() {
    const text = this.#file?.text;
    if (text === undefined) return;
    if (hasClash(text)) return report({ problem: "Choose between your lines and theirs, and remove the marks round them." });
    if (isTooLong(text)) return report({ problem: `This page saves up to ${LONGEST_TEXT.toLocaleString("en")} characters.` });
    await this.#write(text);
  }

  async #write(text) {
    if (this.#isWriting) return;
    const file = this.#file;
    this.#isWriting = true;
    const answer = await this.requests.ask("save", { name: file.name, text, version: file.version });
    this.#isWriting = false;
    this.#writes++;
    report(answer);
    if (answer.conflict) return this.refresh();
    if (answer.problem) return;
    // Typing may have gone on meanwhile, and the file may have been left and opened again.
    const now = file.name === this.name ? this.#file : file;
    this.#rebase(now, answer, text === null ? "" : merge(text, now.text, answer.text));
    if (text === null && now === this.#file) this.close();
    this.onWrite();
  }

  #compare(saved) {
    const file = this.#file;
    file.theirs = saved.version === file.version ? null : saved;
    if (file.theirs && [file.base, saved.text].includes(file.text)) this.#rebase(file, saved, saved.text);
    this.#show();
  }

  #merge() {
    const { base, text, theirs } = this.#file;
    const merged = theirs.version ? merge(base, text, theirs.text) : text;
    this.#rebase(this.#file, theirs, text);
    if (merged !== text) this.editor.replace(merged);
    const done = hasClash(merged) ? "You both changed the same lines. Both versions are marked: keep what you want." : "Merged.";
    report({ done: `${done} Nothing is saved yet.` });
  }

  #revert() {
    const file = this.#file;
    if (!confirm(`Throw away your unsaved changes to ${file.name}?`)) return;
    const saved = file.theirs ?? { text: file.base, version: file.version };
    this.#rebase(file, saved, saved.text);
    if (!saved.version) this.close();
    this.onChange();
  }

  // Makes `text` an edit of the version that is `saved`.
  #rebase(file, saved, text) {
    Object.assign(file, { text, base: saved.text, version: saved.version, theirs: null });
    if (file === this.#file) this.editor.update(text);
    this.#keep(file);
  }

  #typed(text) {
    if (!this.#file) return;
    this.#file.text = text;
    this.#keep(this.#file);
    this.#check();
  }

  #keep({ name, text, base, version }) {
    const wasUnsaved = this.drafts.all.has(name);
    this.drafts.set(name, text === base ? null : { text, base, version });
    this.#show();
    if (wasUnsaved === (text === base)) this.onChange();
  }

  async #annotate() {
    const { name, text } = this.#file ?? {};
    if (!name) return;
    const answer = isTooLong(text) ? { tokens: [], faults: [] } : await this.requests.ask("check", { name, text });
    if (name === this.name && text === this.#file.text) {
      if (!answer.problem) this.editor.annotate(answer);
      else if (this.requests.isLoggedIn) report(answer);
    }
    return text.length * REST_MS_FOR_A_CHARACTER;
  }

  #show() {
    const file = this.#file;
    const isUnsaved = !!file && (file.text !== file.base || !file.version);
    byId("file-name").textContent = file?.name ?? "No file is open";
    byId("file-state").textContent = !file ? "" : !file.version ? "New" : isUnsaved ? "Unsaved" : "Saved";
    byId("file-state").className = isUnsaved ? "unsaved" : "";
    byId("file-editor").hidden = !file;
    byId("no-file").hidden = !!file;
    byId("save-file").disabled = byId("revert").hidden = !isUnsaved;
    byId("delete").hidden = !file || isUnsaved;
    byId("conflict").hidden = !file?.theirs;
    if (!file?.theirs) return;
    byId("conflict-text").textContent = `This file has been ${file.theirs.version ? "changed" : "deleted"} since you began.`;
    byId("merge").textContent = file.theirs.version ? "Merge with mine" : "Keep mine";
  }
}

function isTooLong(text) {
  return text.length > LONGEST_TEXT && [...text].length > LONGEST_TEXT;
}
