// Joins the connection to the parts of the page.

import { byId } from "./dom.js";
import { CommandLine } from "./command_line.js";
import { Connection } from "./connection.js";
import { showConnectionState } from "./connection_state.js";
import * as links from "./links.js";
import { drawMap, face } from "./map.js";
import { offerMenus } from "./menu.js";
import "./panes.js";
import { showProgram, showRoom, showThings, showVitals } from "./panels.js";
import { ProgramEditor } from "./program_editor.js";
import * as scrollback from "./scrollback.js";
import * as talk from "./talk.js";
import "./theme.js";

const GMCP_HANDLERS = {
  "Char.Name": ({ name }) => setPlayer(name),
  "Char.Status": ({ facing, role }) => {
    face(facing);
    if (role !== "player") byId("other-page").hidden = false;
  },
  "Char.Vitals": showVitals,
  "Char.Program": (report) => {
    showProgram(report);
    programEditor.showStep(report);
  },
  "Char.Items.List": ({ items }) => showThings({ anew: true, added: items }),
  "Char.Items.Add": ({ item }) => showThings({ added: [item] }),
  "Char.Items.Remove": ({ item }) => showThings({ removed: [item] }),
  "Room.Info": (room) => {
    links.noteRoom(room.address);
    showRoom(room);
    if (room.address.startsWith("~")) byId("other-page").hidden = false; // in a home
  },
  "Comm.Channel.Text": (speech) => talk.hear(speech, speech.talker === player),
  "Interspace.Links": links.expect,
  "Interspace.Map": drawMap,
};

let player = null;
const connection = new Connection({ onPage, onGmcp: (name, body) => GMCP_HANDLERS[name]?.(body), onState });
const commandLine = new CommandLine(connection);
const programEditor = new ProgramEditor(connection);
offerMenus(connection, commandLine);

function onPage({ lines, prompt, secret }) {
  const rows = scrollback.add(lines);
  links.addTo(rows, talk.showHeard());
  commandLine.ask(prompt, secret);
  if (prompt && !commandLine.isPlaying) document.body.classList.remove("playing");
}

function onState(state) {
  if (!showConnectionState(state)) return;
  byId("exits").inert = byId("panels").inert = byId("program-buttons").inert = state !== "open";
  commandLine.isPlaying = false;
}

function setPlayer(name) {
  player = name;
  commandLine.isPlaying = true;
  document.body.classList.add("playing");
  byId("status").textContent = name;
  programEditor.start(name);
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  const room = event.target.closest(".room:not(.here)");
  const command = room ? `goto ${room.dataset.address}` : button?.dataset.command;
  for (const line of command?.split("\n") ?? []) commandLine.send(line);
  // A finger's tap must not raise the keyboard, and a key's press must not move the focus.
  if (command && event.detail && event.pointerType === "mouse") commandLine.focus();
});

// Typing anywhere is typing a command.
document.addEventListener("keydown", (event) => {
  if (event.target.closest("input, textarea")) return;
  if (/^\S$/u.test(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey) commandLine.focus();
});

byId("reconnect").addEventListener("click", () => {
  onState("lost");
  connection.connect();
  commandLine.focus();
});

connection.connect();
