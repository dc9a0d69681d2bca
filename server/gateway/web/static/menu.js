// The menu of verbs that opens at a link. The server lists the choices, and each is a command to type.

import { byId, element } from "./dom.js";

const MARGIN = 6;

const menu = byId("menu");
let opener = null;

export function offerMenus(connection, commandLine) {
  async function open(link) {
    const { id } = link.dataset;
    const answer = await connection.ask("Interspace.Menu", id, (each) => each.id === id);
    if (answer && link.isConnected) show(link, answer.choices);
  }

  document.addEventListener("click", ({ target }) => target.closest(".link") && open(target.closest(".link")));
  document.addEventListener("keydown", (event) => {
    if (!event.target.matches(".link") || !["Enter", " ", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    open(event.target);
  });

  menu.addEventListener("click", (event) => {
    const { choice } = event.target.closest("button")?.dataset ?? {};
    close();
    if (choice?.endsWith(" ")) return commandLine.suggest(choice);
    if (choice) commandLine.send(choice);
    if (event.pointerType !== "touch") commandLine.focus(); // a finger's tap must not raise the keyboard
  });
}

function show(link, choices) {
  menu.hidePopover();
  opener?.setAttribute("aria-expanded", false);
  (opener = link).ariaExpanded = true;
  menu.ariaLabel = link.textContent;
  menu.replaceChildren(...(choices.length ? choices : [{ label: "No longer here", command: "" }]).map(item));
  menu.showPopover();
  const [at, size] = [link.getClientRects()[0], menu.getBoundingClientRect()];
  const fitsBelow = at.bottom + size.height + 2 * MARGIN < innerHeight;
  menu.style.left = `${Math.max(MARGIN, Math.min(at.left, innerWidth - size.width - MARGIN))}px`;
  menu.style.top = `${fitsBelow ? at.bottom + MARGIN : Math.max(MARGIN, at.top - size.height - MARGIN)}px`;
  menu.firstChild.focus();
}

// The command is shown beside its label, so that clicking teaches typing.
function item({ label, command }) {
  const typed = Object.assign(element("code", "", command), { ariaHidden: true });
  const made = Object.assign(element("button", "", label, typed), { role: "menuitem", tabIndex: -1 });
  made.dataset.choice = command;
  return made;
}

function close() {
  menu.hidePopover();
  opener.focus({ preventScroll: true });
}

menu.addEventListener("keydown", (event) => {
  const items = [...menu.children];
  const at = items.indexOf(document.activeElement);
  const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
  if (to !== undefined) items.at(to % items.length).focus();
  else if (event.key === "Escape" || event.key === "Tab") close();
  else return;
  event.preventDefault();
});
menu.addEventListener("pointermove", ({ target }) => target.closest("button")?.focus());
menu.addEventListener("toggle", () => (opener.ariaExpanded = menu.matches(":popover-open")));
document.addEventListener("focusin", ({ target }) => menu.contains(target) || menu.hidePopover());
