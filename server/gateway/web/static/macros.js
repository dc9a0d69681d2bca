// The list of macros, each with a field for every parameter and a button that runs it.

import { byId, element } from "./dom.js";

const NUMBER = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/;

let rows = new Map(); // by each macro as JSON, so that a row which has not changed keeps what was typed in it

export function showMacros(macros, actions) {
  const keys = macros.map((macro) => JSON.stringify(macro));
  if (keys.join() === [...rows.keys()].join()) return;
  rows = new Map(keys.map((key, at) => [key, rows.get(key) ?? rowOf(macros[at], actions)]));
  byId("macros").replaceChildren(...rows.values());
}

function rowOf({ name, parameters, about, in_words: isInWords }, { run, open }) {
  const fields = parameters.map((parameter) =>
    Object.assign(element("input"), { placeholder: parameter, ariaLabel: parameter, required: true, autocapitalize: "none" }));
  const title = element(isInWords ? "button" : "span", "macro-name", name);
  if (isInWords) {
    Object.assign(title, { type: "button", title: "Open it in the editor", ariaLabel: `Edit ${name}` });
    title.addEventListener("click", () => open(name));
  }
  const start = Object.assign(element("button", "", "Run"), { ariaLabel: `Run ${name}` });
  const form = element("form", "", title, ...fields, start, element("p", "", about));
  form.ariaLabel = name;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const values = fields.map((field) => asValue(field.value.trim()));
    run(`run ${name}${values.length ? ` with ${values.join(" and ")}` : ""}`);
  });
  return element("li", "", form);
}

// What is typed in a field is a number or plain text, and never more steps.
function asValue(typed) {
  return NUMBER.test(typed) ? typed : `"${typed.replace(/["“”{}\\]/g, "\\$&")}"`;
}
