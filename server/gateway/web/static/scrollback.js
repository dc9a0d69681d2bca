// The scrollback. It follows new text unless the reader has scrolled away from the end.

import { byId, element } from "./dom.js";
import { layOutColumns } from "./columns.js";

const MOST_LINES = 5000;
const TRIMMED_AT_ONCE = 250;

const scroller = byId("scroller");
const log = byId("log");
const latest = byId("latest");
let following = true;
let lastTop = 0;
let lastSize = "";
let frame = 0;

// Returns the element of each line.
export function add(lines) {
  if (!lines.length) return [];
  const added = lines.map(([text, style, pieces]) => log.appendChild(lineOf(text, style, pieces)));
  if (log.childElementCount > MOST_LINES + TRIMMED_AT_ONCE) {
    for (const line of [...log.children].slice(0, -MOST_LINES)) line.remove();
    lastTop = 0; // the view moves up, though the reader has not scrolled
  }
  if (following && lines[0][0].includes("\n")) startAtTopOf(added[0]);
  latest.hidden = following;
  keepUp();
  return added;
}

// An answer that does not fit, such as help on a phone, is read from its start.
function startAtTopOf(answer) {
  const question = answer.previousElementSibling;
  if (!question?.matches(".typed") || answer.offsetHeight < scroller.clientHeight) return;
  question.scrollIntoView();
  following = false;
}

export function follow() {
  following = latest.hidden = true;
  lastTop = 0;
  keepUp();
}

export function turnPage(direction) {
  lastSize = size();
  scroller.scrollBy(0, direction * scroller.clientHeight * 0.85);
  noteScroll();
}

function pieceOf([text, look]) {
  return look.length ? element("span", look.map((name) => `ink-${name}`).join(" "), text) : text;
}

function lineOf(text, style, pieces) {
  // Headings let a screen reader jump from room to room.
  const line = element(style === "title" ? "h2" : "p", style === "alt" ? "unseen" : style, text || " ");
  if (pieces?.length) line.replaceChildren(...pieces.map(pieceOf));
  if (style === "art") line.setAttribute("aria-hidden", "true");
  else if (style === "typed") line.setAttribute("aria-live", "off");
  else layOutColumns(line);
  return line;
}

// Once a frame, because each scroll makes the browser lay the page out.
function keepUp() {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    if (following) scroller.scrollTop = scroller.scrollHeight;
    [lastTop, lastSize] = [scroller.scrollTop, size()];
  });
}

function size() {
  return `${scroller.clientWidth}x${scroller.clientHeight}`;
}

function noteScroll() {
  const atEnd = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < 24;
  // A change of size, as when a pane opens, moves the view too.
  following = atEnd || (following && (scroller.scrollTop >= lastTop || size() !== lastSize));
  lastTop = scroller.scrollTop;
  if (following) latest.hidden = true;
}

new ResizeObserver(keepUp).observe(scroller);
scroller.addEventListener("scroll", noteScroll);
latest.addEventListener("click", follow);
