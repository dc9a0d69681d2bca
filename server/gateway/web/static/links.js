// Makes links of the exits, things and people that the server names for a page of text.
// A name is looked for only in the game's own lists, or as the subject of a line, so never in a player's words.

import { byId, element } from "./dom.js";

const LISTS = ["exits", "things", "people"];
const PART_OF_WORD = /[\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}\p{N}]/u;
const CHANNEL = /^\[[^\]]*\] /;
const MOST_LIVE = 300;

let expected = [];
let live = []; // in the story
let room = null;

export function link(id, ...children) {
  const made = element("a", "link", ...children);
  Object.assign(made, { role: "button", tabIndex: 0, ariaHasPopup: "menu", ariaExpanded: "false" });
  made.dataset.id = id;
  return made;
}

export function expect(names) {
  expected.push(...names);
}

// What was said of the last room no longer holds, so its links become text again.
export function noteRoom(address) {
  if (address !== room) retire(live.splice(0));
  room = address;
}

export function addTo(story, talk) {
  const names = expected.sort((a, b) => b.text.length - a.text.length);
  expected = [];
  const actors = names.filter((name) => name.in === "actor");
  for (const line of talk) linkActor(line, actors);
  // After a quick walk, the names are those of the last room.
  const lines = story.slice(Math.max(story.findLastIndex((line) => line.matches(".title")), 0));
  // Channels have the style of people too, so only a room's own list of them is searched.
  const endOfRoom = lines[0]?.matches(".title") ? lines.findIndex((line) => line.matches(".exits")) : -1;
  const made = lines.flatMap((line, at) => {
    const list = LISTS.find((style) => line.classList.contains(style) && (style !== "people" || at < endOfRoom));
    if (list) return linkListed(line, names.filter((name) => name.in === list));
    return line.matches(".plain, .speech, .private, .people") ? linkActor(line, actors) : [];
  });
  // Tab visits only the latest links, or the way to the rest of the page would grow ever longer.
  if (made.length) for (const older of live) older.tabIndex = -1;
  live.push(...made);
  retire(live.splice(0, live.length - MOST_LIVE));
}

function retire(links) {
  for (const each of links) {
    if (each === document.activeElement) byId("scroller").focus();
    each.replaceWith(...each.childNodes);
  }
}

function linkActor(line, actors) {
  const text = line.textContent;
  const start = text.match(CHANNEL)?.[0].length ?? 0;
  const actor = actors.find((each) => text.startsWith(each.text, start) && isWhole(text, start, each.text.length));
  return actor ? [wrap(line, start, start + actor.text.length, actor.id)] : [];
}

function linkListed(line, names) {
  const text = line.textContent;
  const own = names.filter((name) => name.line && text.startsWith(name.line)).slice(0, 1);
  const taken = [];
  for (const name of own.length ? own : names.filter((each) => !each.line)) {
    const { length } = name.text;
    const isFree = (at) => taken.every(({ start, end }) => at >= end || at + length <= start);
    const pattern = new RegExp(name.text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "gi");
    const starts = [...text.matchAll(pattern)].map((match) => match.index).filter(isFree);
    const start = starts.find((at) => isWhole(text, at, length)) ?? (name.line && starts[0]);
    if (start !== undefined) taken.push({ start, end: start + length, id: name.id });
  }
  return taken.map(({ start, end, id }) => wrap(line, start, end, id));
}

function isWhole(text, start, length) {
  return !PART_OF_WORD.test(text.charAt(start - 1) + text.charAt(start + length));
}

// Makes a link of a stretch of a line's text, whichever elements that text is in.
function wrap(line, start, end, id) {
  const range = new Range();
  const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
  for (let at = 0, node; at < end && (node = texts.nextNode()); at += node.length) {
    if (at <= start) range.setStart(node, Math.min(start - at, node.length));
    range.setEnd(node, Math.min(end - at, node.length));
  }
  const made = link(id, range.extractContents());
  range.insertNode(made);
  return made;
}
