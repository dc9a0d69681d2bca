// Lists a zone's files by kind.

import { byId, element } from "./dom.js";

const KINDS = [
  ["Settings", /^(zone|world|socials)\.toml$/],
  ["Rooms", /^[^/]*\.toml$/],
  ["Items", /^items\/(?=.*\.toml$)/],
  ["NPCs", /^npcs\/(?=.*\.toml$)/],
  ["Tests", /\.play$/],
  ["Pages", /\.md$/],
  ["Scripts", /./],
];

export const zoneOf = (name) => (name.includes("/") ? name.split("/")[0] : "");

export function showFiles(names, { open, unsaved }) {
  const wanted = byId("filter").value.trim().toLowerCase();
  const groups = new Map(KINDS.map(([title]) => [title, []]));
  for (const name of [...new Set(names)].sort()) {
    const path = name.slice(name.indexOf("/") + 1);
    if (!path.includes(wanted)) continue;
    const [title] = KINDS.find(([, pattern]) => pattern.test(path));
    const [, stem, ending] = path.replace(/^(items|npcs)\/(?=.*\.toml$)/, "").match(/^(.*?)(\.\w+)?$/s);
    const button = element("button", unsaved.has(name) ? "unsaved" : "", stem, element("span", "", ending ?? ""));
    groups.get(title).push(Object.assign(button, { type: "button", value: name, title: name, ariaCurrent: name === open }));
  }
  const rows = [...groups].flatMap(([title, buttons]) => (buttons.length ? [element("h3", "", title), ...buttons] : []));
  const focused = byId("files").contains(document.activeElement) && document.activeElement.value;
  byId("files").replaceChildren(...(rows.length ? rows : [element("p", "", wanted ? "No file has that name." : "No files yet.")]));
  if (focused) rows.find((row) => row.value === focused)?.focus();
}
