// Keeps text that was laid out for a terminal, such as help, readable at any width.

import { element } from "./dom.js";

const ALIGNED = /^ {2}|\S {3}/m;
const CARETS = /^ *\^+$/m;
// What a row's later lines hang under: its second column, or else its indent and a little more.
const FIRST_COLUMN = /^ *\S.{0,30}? {2,}(?=\S)/;

// Sets each row of a table in a fixed-width face, and leaves the prose round it as it is.
export function layOutColumns(line) {
  const text = line.textContent;
  if (!text.includes("\n") || !(ALIGNED.test(text) || CARETS.test(text))) return;
  // A player's rows keep their own indent, and colours may run from one row to the next.
  if (line.childElementCount || line.matches(".speech, .private, .quoted, .people")) return line.classList.add("aligned");
  const rows = text.split(/(?<=\n)/);
  line.replaceChildren();
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    if (CARETS.test(rows[at + 1] ?? "")) line.append(element("span", "row pointed", row + rows[++at]));
    else line.append(/^[ >] |\S {3}/.test(row) ? column(row) : element("span", "row", row));
  }
}

function column(row) {
  const made = element("span", "row column", row);
  made.style.setProperty("--indent", `${row.match(FIRST_COLUMN)?.[0].length ?? row.search(/\S|$/) + 2}ch`);
  return made;
}
