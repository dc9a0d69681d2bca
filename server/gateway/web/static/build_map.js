// The map of a whole zone, a level at a time. A click on a room opens it, and a click beside one digs.

import { byId } from "./dom.js";
import { ACROSS, COMPASS, DOWN, HEIGHT, WIDTH, box, exitShapes, placesOf, shape } from "./map_shapes.js";

const SCALE = 1.1;
const map = byId("map");
const levelChoice = byId("level");

export class ZoneMap {
  #levels = [];
  #chosen = null; // the address of the room whose file is open
  #player = null; // and of the room that the player is in
  #shown = null; // and of the room that was last brought into view

  constructor({ onOpen, onDig }) {
    Object.assign(this, { onOpen, onDig });
    levelChoice.addEventListener("change", () => this.#draw());
  }

  get chosenRoom() {
    return this.#levels.flatMap((level) => level.rooms).find((room) => room.address === this.#chosen);
  }

  show({ levels = [], problem = "There are no rooms here." }) {
    const before = levelChoice.selectedOptions[0]?.text;
    byId("no-map").textContent = levels.length ? "" : problem;
    if (JSON.stringify(levels) === JSON.stringify(this.#levels) && levels.length) return;
    this.#levels = levels;
    levelChoice.replaceChildren(...levels.map(({ name }) => new Option(name, name, false, name === before)));
    levelChoice.hidden = levels.length < 2;
    this.#draw();
  }

  mark(chosen, player) {
    if (chosen === this.#chosen && player === this.#player) return;
    [this.#chosen, this.#player] = [chosen, player];
    this.#draw();
  }

  #draw() {
    const isNew = this.chosenRoom && this.#chosen !== this.#shown;
    if (isNew) levelChoice.selectedIndex = this.#levels.findIndex((level) => level.rooms.includes(this.chosenRoom));
    byId("dig").disabled = byId("go").disabled = !this.chosenRoom;
    const level = this.#levels[levelChoice.selectedIndex];
    map.toggleAttribute("hidden", !level);
    if (!level) return;
    const { rooms, links } = level;
    const at = placesOf(rooms);
    const drawn = new Set(links.flatMap((link) => [`${link.room} ${link.exit}`, `${link.to} ${link.back}`]));
    const stubs = rooms.flatMap(({ address: room, exits }) =>
      Object.keys(exits).filter((exit) => !drawn.has(`${room} ${exit}`)).map((exit) => ({ room, exit, explored: true })));
    const boxes = rooms.map((room) => this.#box(room, at.get(room.address)));
    const hadFocus = map.contains(document.activeElement);
    map.replaceChildren(...exitShapes(at, links, stubs), ...boxes, ...this.#sites(level));

    const [across, down] = ["x", "y"].map((axis) => Math.max(...rooms.map((room) => room[axis])) + 3);
    map.setAttribute("viewBox", [-1.5 * ACROSS, -1.5 * DOWN, across * ACROSS, down * DOWN].join(" "));
    Object.assign(map.style, { width: `${across * ACROSS * SCALE}px`, height: `${down * DOWN * SCALE}px` });
    if (hadFocus) map.querySelector(".here")?.focus({ preventScroll: true });
    if (isNew) this.#bringIntoView(map.querySelector(".here"));
  }

  #bringIntoView(room) {
    const [inner, outer] = [room, byId("map-scroller")].map((each) => each.getBoundingClientRect());
    const isNearEdge = inner.left - ACROSS < outer.left || inner.right + ACROSS > outer.right
      || inner.top - DOWN < outer.top || inner.bottom + DOWN > outer.bottom;
    if (isNearEdge) room.scrollIntoView({ block: "center", inline: "center" });
    this.#shown = this.#chosen;
  }

  #box(room, place) {
    const made = box(room, place, room.address === this.#chosen);
    if (room.address === this.#player) {
      made.append(shape("circle", { class: "player", cx: WIDTH / 2 - 2, cy: 2 - HEIGHT / 2, r: 5 }, shape("title", {}, "You are here")));
    }
    return asButton(made, room.name, true, () => this.onOpen(room.address));
  }

  // Each free cell beside a room is a place to dig. It belongs to the chosen room if it can, and is then drawn.
  #sites({ rooms, links }) {
    const cells = new Map(rooms.map((room) => [room.address, room]));
    const taken = new Set(rooms.map(({ x, y }) => `${x} ${y}`));
    for (const link of links) {
      const [[east, south], end] = [COMPASS[link.exit], cells.get(link.to)];
      for (let { x, y } = cells.get(link.room); x !== end.x || y !== end.y; x += east, y += south) taken.add(`${x} ${y}`);
    }
    const straight = (room) => ["north", "east", "south", "west"].map((way) => [room, way]);
    const chosen = cells.get(this.#chosen);
    const ways = [...(chosen ? Object.keys(COMPASS) : []).map((way) => [chosen, way]), ...rooms.flatMap(straight)];
    return ways.flatMap(([room, way]) => {
      const [x, y] = [room.x + COMPASS[way][0], room.y + COMPASS[way][1]];
      if (Object.hasOwn(room.exits, way) || taken.has(`${x} ${y}`)) return [];
      taken.add(`${x} ${y}`);
      const label = `Dig ${way} from ${room.name}`;
      const isOffered = room === chosen;
      const site = shape(
        "g",
        { class: isOffered ? "site offered" : "site", transform: `translate(${x * ACROSS} ${y * DOWN})` },
        shape("title", {}, label),
        shape("rect", { x: -WIDTH / 2, y: -HEIGHT / 2, width: WIDTH, height: HEIGHT, rx: 7 }),
        shape("text", {}, "+"),
      );
      return asButton(site, label, isOffered, () => this.onDig(room, way));
    });
  }
}

function asButton(made, label, isInTabOrder, act) {
  Object.assign(made, { role: "button", ariaLabel: label, tabIndex: isInTabOrder ? 0 : -1 });
  made.addEventListener("click", act);
  made.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    act();
  });
  return made;
}
