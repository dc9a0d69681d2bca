// Draws the rooms that the server has laid out round the player, who is always in the middle.

import { byId } from "./dom.js";
import { ARROW, beside, box, exitShapes, placesOf, shape } from "./map_shapes.js";

const map = byId("map");
const facing = shape("path", { id: "facing", d: ARROW });
let lastAt = new Map();

export function drawMap({ rooms, links, stubs }) {
  const at = placesOf(rooms);
  const sheet = shape("g", {}, ...exitShapes(at, links, stubs));
  sheet.append(...rooms.map((room) => box(room, at.get(room.address), isHere(room))), facing);
  map.replaceChildren(sheet);

  const here = rooms.find(isHere);
  const name = (address) => rooms.find((room) => room.address === address).name;
  const ways = links.flatMap((link) =>
    link.room === here.address ? `${link.exit}: ${name(link.to)}.`
    : link.to === here.address && link.back ? `${link.back}: ${name(link.room)}.` : []);
  map.setAttribute("aria-label", [`You are in ${here.name}.`, ...ways].join(" "));

  const from = lastAt.get(here.address);
  if (from && !matchMedia("(prefers-reduced-motion: reduce)").matches) {
    sheet.animate({ translate: [`${from[0]}px ${from[1]}px`, "0 0"] }, { duration: 220, easing: "ease-out" });
  }
  lastAt = at;
}

export function face(direction) {
  facing.setAttribute("transform", beside([0, 0], direction, 7));
}

function isHere(room) {
  return !room.x && !room.y;
}
