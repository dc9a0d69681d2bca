// The rooms and exits that maps are drawn from.

export const [ACROSS, DOWN] = [104, 66]; // from one room to the next
export const [WIDTH, HEIGHT] = [80, 34];
const LETTERS_A_ROW = 12;
export const COMPASS = {
  north: [0, -1], east: [1, 0], south: [0, 1], west: [-1, 0],
  northeast: [1, -1], southeast: [1, 1], southwest: [-1, 1], northwest: [-1, -1],
};
const MARKS = { up: "M43 -8h8l-4 -7z", down: "M43 8h8l-4 7z", other: "M-51 -12l4 -4l4 4l-4 4z" };
export const ARROW = "M-4 -5l8 5l-8 5z";

export function placesOf(rooms) {
  return new Map(rooms.map((room) => [room.address, [room.x * ACROSS, room.y * DOWN]]));
}

// A link is a line between two rooms. A stub is any other exit.
export function exitShapes(at, links, stubs) {
  const shapes = [];
  for (const link of links) {
    shapes.push(segment(at.get(link.room), at.get(link.to)));
    if (!link.back) shapes.push(shape("path", { d: ARROW, transform: beside(at.get(link.room), link.exit, 16) }));
  }
  for (const { room, exit, explored } of stubs) {
    const [x, y] = at.get(room);
    const [east, south] = COMPASS[exit] ?? [];
    const stub = Array.isArray(COMPASS[exit])
      ? segment([x, y], [x + east * (WIDTH / 2 + 16), y + south * (HEIGHT / 2 + 16)], explored ? "" : "unexplored")
      : shape("path", { d: MARKS[exit === "up" || exit === "down" ? exit : "other"], transform: `translate(${x} ${y})` });
    stub.append(shape("title", {}, exit));
    shapes.push(stub);
  }
  return shapes;
}

// Puts an arrow just outside a room, pointing away from it.
export function beside([x, y], direction, gap) {
  const [east, south] = COMPASS[direction];
  const reach = south ? (HEIGHT / 2 + gap) / DOWN : (WIDTH / 2 + gap) / ACROSS;
  const angle = (Math.atan2(south * DOWN, east * ACROSS) * 180) / Math.PI;
  return `translate(${x + east * ACROSS * reach} ${y + south * DOWN * reach}) rotate(${angle})`;
}

export function box(room, [x, y], isMarked) {
  const rows = rowsOf(room.name);
  return shape(
    "g",
    { class: isMarked ? "room here" : "room", transform: `translate(${x} ${y})`, "data-address": room.address },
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

export function shape(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
