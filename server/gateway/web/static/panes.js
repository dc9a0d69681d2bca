// Opens and closes the panes round the story. The narrower the window, the fewer can be open at once.

import { byId, recall, remember } from "./dom.js";

const [PROGRAM, MAP, THINGS, TALK] = ["program-panel", "map-panel", "things-panel", "talk-panel"];
const LAYOUTS = [
  { name: "phone", query: "(max-width: 46rem)", usual: [MAP], fit: () => false },
  { name: "tablet", query: "(max-width: 70rem)", usual: [MAP, THINGS, TALK], fit: (...two) => !two.includes(PROGRAM) },
  { name: "desktop", query: "all", usual: [PROGRAM, MAP, THINGS, TALK], fit: () => true },
].map((layout) => ({ ...layout, media: matchMedia(layout.query) }));

const buttons = new Map([...byId("panes").children].map((button) => [button.getAttribute("aria-controls"), button]));
let layout;
let unread = 0;

export function countUnread(added) {
  unread = byId(TALK).hidden ? unread + added : 0;
  Object.assign(byId("unread"), { hidden: !unread, textContent: unread > 99 ? "99+" : unread });
}

function show(open) {
  for (const [pane, button] of buttons) {
    byId(pane).hidden = !open.includes(pane);
    button.ariaExpanded = open.includes(pane);
  }
  countUnread(0);
}

function toggle(pane) {
  const others = [...buttons.keys()].filter((each) => each !== pane && !byId(each).hidden);
  const open = byId(pane).hidden ? [pane, ...others.filter((each) => layout.fit(pane, each))] : others;
  remember("localStorage", `panes.${layout.name}`, open);
  show(open);
}

function fitWindow() {
  layout = LAYOUTS.find((each) => each.media.matches);
  show(recall("localStorage", `panes.${layout.name}`) ?? layout.usual);
}

for (const [pane, button] of buttons) button.addEventListener("click", () => toggle(pane));
for (const { media } of LAYOUTS) media.addEventListener("change", fitWindow);
fitWindow();
