// Shows the exits, the figures, the program and the player's things.

import { byId, element } from "./dom.js";
import { link } from "./links.js";

const DIRECTIONS = new Map(Object.entries({
  n: "north", e: "east", s: "south", w: "west", u: "up", d: "down",
  ne: "northeast", se: "southeast", sw: "southwest", nw: "northwest",
}));
const EARLIER_ROWS = 3;

export function showRoom({ area, exits, doors }) {
  const bar = byId("exits");
  const focused = bar.contains(document.activeElement) && document.activeElement.dataset.exit;
  const latches = new Map(Object.entries(doors));
  const buttons = Object.keys(exits).map((short) => {
    const name = DIRECTIONS.get(short) ?? short;
    const latch = latches.get(short) ?? "open";
    const button = element("button", "", name);
    if (latch !== "open") button.append(element("small", "", ` (${latch})`));
    button.dataset.exit = name;
    button.dataset.command = latch === "closed" ? `open ${name}\n${name}` : name;
    return button;
  });
  bar.replaceChildren(...buttons);
  bar.hidden = !buttons.length;
  if (focused) (buttons.find((button) => button.dataset.exit === focused) ?? buttons[0] ?? byId("line")).focus();
  byId("area").textContent = area;
}

// A figure that has a greatest value, as health has max_health, gets a bar.
export function showVitals(figures) {
  const names = Object.keys(figures).filter((name) => !(name.startsWith("max_") && name.slice(4) in figures));
  const rows = names.map((name) => {
    const [value, max] = [figures[name], figures[`max_${name}`]];
    const shown = element("dd", "", max === undefined ? value.toLocaleString() : `${value}/${max}`);
    if (Number.isFinite(value) && Number.isFinite(max)) {
      const bar = Object.assign(element("meter", ""), { max, value, low: max / 4, high: max / 2, optimum: max });
      bar.setAttribute("aria-hidden", true);
      shown.prepend(bar);
    }
    return element("div", "", element("dt", "", name.replaceAll("_", " ")), shown);
  });
  byId("vitals").replaceChildren(...rows);
  byId("vitals-panel").hidden = !rows.length;
}

// AP runs by rewriting its own text, so the forms that it has just been through fade away above it.
export function showProgram({ state, program, next, held, question, events, reg, cnt, variables, source }) {
  const earlier = byId("earlier");
  const before = byId("remaining").textContent;
  if (state === "idle") earlier.replaceChildren();
  else if (before && before !== program) earlier.append(element("div", "", before));
  if (earlier.childElementCount > EARLIER_ROWS) earlier.firstElementChild.remove();

  byId("program-panel").dataset.state = byId("program-state").textContent = state;
  byId("next").textContent = next;
  byId("rest").textContent = program.slice(next.length);
  byId("question").textContent = question;

  const bar = byId("program-buttons");
  const focused = bar.contains(document.activeElement) && document.activeElement;
  for (const button of bar.querySelectorAll("[data-when]")) button.hidden = !button.dataset.when.includes(state);
  byId("run").classList.toggle("primary", state === "idle");
  byId("clear-events").hidden = !events;
  if (focused?.hidden) {
    const shown = [...bar.querySelectorAll("[data-when]:not([hidden])")];
    const twin = shown.find((button) => button.textContent === focused.textContent);
    (twin ?? (state === "idle" ? byId("run") : shown[0])).focus();
  }

  const rows = [["reg", reg], ["cnt", cnt], ...Object.entries(variables), ["paused", held], ["events", events]];
  const shown = rows.filter(([name, value]) => value && (name !== "cnt" || value !== "0" || (state !== "idle" && !source)));
  byId("registers").replaceChildren(
    ...shown.map(([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value))),
  );
}

const carried = new Map();

export function showThings({ anew = false, added = [], removed = [] }) {
  if (anew) carried.clear();
  for (const { id, name } of added) carried.set(id, name);
  for (const { id } of removed) carried.delete(id);
  const copies = new Map();
  for (const [id, name] of carried) copies.set(name, [...(copies.get(name) ?? []), id]);
  byId("things").replaceChildren(
    ...[...copies].map(([name, ids]) => element("li", "", link(ids[0], name), ids[1] ? ` ×${ids.length}` : "")),
  );
}
