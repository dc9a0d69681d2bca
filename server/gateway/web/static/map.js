// Draws the rooms that the server has laid out round the player, who is always in the middle.

import { byId } from "./dom.js";

const [ACROSS, DOWN] = [104, 66]; // from one room to the next
const [WIDTH, HEIGHT] = [80, 34];
const LETTERS_A_ROW = 12;
const COMPASS = {
  north: [0, -1], east: [1, 0], south: [0, 1], west: [-1, 0],
  northeast: [1, -1], southeast: [1, 1], southwest: [-1, 1], northwest: [-1, -1],
};
const MARKS = { up: "M43 -8h8l-4 -7z", down: "M43 8h8l-4 7z", other: "M-51 -12l4 -4l4 4l-4 4z" };
const ARROW = "M-4 -5l8 5l-8 5z";

const map = byId("map");
const facing = shape("path", { id: "facing", d: ARROW });
let lastAt = new Map();

export function drawMap({ rooms, links, stubs }) {
  const at = new Map(rooms.map((room) => [room.address, [room.x * ACROSS, room.y * DOWN]]));
  const sheet = shape("g");
  for (const link of links) {
    sheet.append(segment(at.get(link.room), at.get(link.to)));
    if (!link.back) sheet.append(shape("path", { d: ARROW, transform: beside(at.get(link.room), link.exit, 16) }));
  }
  for (const { room, exit, explored } of stubs) {
    const [x, y] = at.get(room);
    const [east, south] = COMPASS[exit] ?? [];
    const stub = Array.isArray(COMPASS[exit])
      ? segment([x, y], [x + east * (WIDTH / 2 + 16), y + south * (HEIGHT / 2 + 16)], explored ? "" : "unexplored")
      : shape("path", { d: MARKS[exit === "up" || exit === "down" ? exit : "other"], transform: `translate(${x} ${y})` });
    stub.append(shape("title", {}, exit));
    sheet.append(stub);
  }
  sheet.append(...rooms.map((room) => box(room, at.get(room.address))), facing);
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

// Puts an arrow just outside a room, pointing away from it.
function beside([x, y], direction, gap) {
  const [east, south] = COMPASS[direction];
  const reach = south ? (HEIGHT / 2 + gap) / DOWN : (WIDTH / 2 + gap) / ACROSS;
  const angle = (Math.atan2(south * DOWN, east * ACROSS) * 180) / Math.PI;
  return `translate(${x + east * ACROSS * reach} ${y + south * DOWN * reach}) rotate(${angle})`;
}

function box(room, [x, y]) {
  const rows = rowsOf(room.name);
  return shape(
    "g",
    { class: isHere(room) ? "room here" : "room", transform: `translate(${x} ${y})`, "data-address": room.address },
    shape("title", {}, room.name),
    shape("rect", { x: -WIDTH / 2, y: -HEIGHT / 2, width: WIDTH, height: HEIGHT, rx: 7 }),
    ...rows.map((row, index) => shape("text", { y: (index - (rows.length - 1) / 2) * 12 }, row)),
  );
}

function rowsOf(name) {
  const rows = [];
  for (const word of name.replace(/^(the|an?) /i, "").split(" ")) {
    if (rows.length === 2 || (rows.length && rows[0].length + word.length < LETTERS_A_ROW)) rows.push(`${rows.pop()} ${word}`);
    else rows.push(word);
  }
  return rows.map((row) => (row.length > LETTERS_A_ROW ? `${[...row].slice(0, LETTERS_A_ROW - 1).join("")}…` : row));
}

function segment([x1, y1], [x2, y2], className = "") {
  return shape("line", { x1, y1, x2, y2, class: className });
}

function shape(tag, attributes = {}, ...children) {
  const made = document.createElementNS(map.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
