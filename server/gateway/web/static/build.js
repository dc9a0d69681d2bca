// The page /build. Joins the connection to the list of files, the open file, the map and the game.

import { Drafts } from "./build_drafts.js";
import { OpenFile } from "./build_file.js";
import { showFiles, zoneOf } from "./build_file_list.js";
import { ZoneMap } from "./build_map.js";
import { BuildRequests, oneAtATime, report } from "./build_requests.js";
import { CommandLine } from "./command_line.js";
import { Connection } from "./connection.js";
import { showConnectionState } from "./connection_state.js";
import { byId, recall, remember } from "./dom.js";
import { COMPASS } from "./map_shapes.js";
import * as scrollback from "./scrollback.js";
import "./theme.js";

const REFRESH_REST_MS = 1000; // with the checks of typing, that stays within the server's rate
const REFRESH_MS = 15_000; // for changes that the game does not announce, such as a new test

const GMCP_HANDLERS = {
  "Char.Name": ({ name }) => logIn(name),
  "Char.Status": (status) => {
    if (status.role !== role) refresh();
    role = status.role;
  },
  "Room.Info": ({ address }) => {
    here = address;
    showChoice();
  },
  "Interspace.Map": () => refresh(), // it comes after each move, and whenever the world's files have changed
  "Interspace.Build": (answer) => requests.receive(answer),
};

let [player, role, here, zone, names] = [null, null, null, null, []];
const connection = new Connection({ onPage, onGmcp: (name, body) => GMCP_HANDLERS[name]?.(body), onState });
const commandLine = new CommandLine(connection);
const requests = new BuildRequests(connection);
const refresh = oneAtATime(load, REFRESH_REST_MS);
const file = new OpenFile(requests, { onChange: showChoice, onWrite: refresh });
const map = new ZoneMap({ onOpen: (address) => open(`${address}.toml`), onDig: dig });

function isHome(id) {
  return id.startsWith("~");
}

function onPage({ lines, prompt, secret }) {
  scrollback.add(lines);
  commandLine.ask(prompt, secret);
  if (prompt && !commandLine.isPlaying) document.body.classList.remove("playing", "building");
}

function onState(state) {
  if (!showConnectionState(state)) return;
  commandLine.isPlaying = false;
  requests.hangUp();
}

function logIn(name) {
  if (name !== player) {
    [player, zone, names, file.drafts] = [name, null, [], new Drafts(name)];
    file.close();
    map.show({});
  }
  commandLine.isPlaying = requests.isLoggedIn = true;
  document.body.classList.add("playing");
  byId("status").textContent = name;
  report({});
  refresh();
}

async function load() {
  const answer = await requests.ask("zones");
  if (!requests.isLoggedIn) return;
  if (answer.problem) return report(answer);
  if (!document.body.classList.contains("building")) report({});
  document.body.classList.add("building");
  const ids = answer.zones.map(({ id }) => id);
  const options = answer.zones.map(({ id, name }) => new Option(name, id));
  if (JSON.stringify(answer.zones) !== byId("zone").dataset.shown) byId("zone").replaceChildren(...options);
  byId("zone").dataset.shown = JSON.stringify(answer.zones);
  if (!ids.includes(zone)) {
    const entrance = ids.find(isHome) && `${ids.find(isHome)}/entrance.toml`;
    const first = [recall("sessionStorage", `open.${player}`), `${here}.toml`, entrance].find((name) => name && ids.includes(zoneOf(name)));
    zone = first ? zoneOf(first) : ids[0];
    if (first && !file.name) await file.open(first);
  }
  const asked = (byId("zone").value = zone);
  const { note = "" } = answer.zones.find(({ id }) => id === zone) ?? {};
  byId("zone-note").textContent = note;
  byId("go").textContent = isHome(zone) ? "Go home" : "Go there";
  requests.ask("files", { zone }).then(({ files }) => {
    if (files && asked === zone) names = files;
    showChoice();
  });
  const [drawn] = await Promise.all([requests.ask("map", { zone }), file.refresh()]);
  if (asked === zone && requests.isLoggedIn) map.show(drawn);
}

function showChoice() {
  const unsaved = file.drafts?.all ?? new Map();
  const own = [...names, ...unsaved.keys(), ...(file.name ? [file.name] : [])].filter((name) => zoneOf(name) === zone);
  showFiles(own, { open: file.name, unsaved });
  map.mark(file.name?.replace(/\.toml$/, ""), here);
  if (file.name) remember("sessionStorage", `open.${player}`, file.name);
}

function showPane(id) {
  document.body.dataset.pane = id;
  for (const button of byId("panes").children) button.ariaExpanded = button.getAttribute("aria-controls") === id;
}

async function open(name) {
  report(await file.open(name));
  if (file.name === name) showPane("file-pane");
}

// Shows a dialog until `submit` resolves to an answer without a problem.
function askIn(dialog, values, submit) {
  const form = dialog.querySelector("form");
  const [alert, cancel, confirm] = form.querySelectorAll("[role=alert], button");
  for (const [name, value] of Object.entries(values)) form.elements[name].value = value;
  alert.textContent = "";
  cancel.onclick = () => dialog.close();
  form.onsubmit = async (event) => {
    event.preventDefault();
    confirm.disabled = true;
    const { problem } = await submit(Object.fromEntries(new FormData(form)));
    confirm.disabled = false;
    alert.textContent = problem ?? "";
    if (problem) return;
    dialog.close();
    file.editor.focus();
  };
  dialog.showModal();
}

function dig(from, way) {
  const free = ["up", "down", ...Object.keys(COMPASS), "in", "out"].filter((each) => !Object.hasOwn(from.exits, each));
  byId("ways").replaceChildren(...free.map((each) => new Option(each)));
  byId("dig-title").textContent = `Dig from ${from.name}`;
  askIn(byId("dig-dialog"), { room: "", way }, async ({ room, way }) => {
    const answer = await requests.ask("dig", { room: from.address, way, name: room });
    if (answer.problem) return answer;
    await file.open(answer.file);
    report(answer);
    refresh();
    return answer;
  });
}

async function download() {
  const [name, asked, pieces] = [`${isHome(zone) ? "home" : zone || "world"}.zip`, { zone }, []];
  for (let answer = await requests.ask("download", asked); ; answer = await requests.ask("more", asked)) {
    if (answer.problem) return report(answer);
    pieces.push(Uint8Array.from(atob(answer.piece), (byte) => byte.charCodeAt(0)));
    if (!answer.more) break;
    await new Promise((resolve) => setTimeout(resolve, 150)); // within the server's rate
  }
  const href = URL.createObjectURL(new Blob(pieces, { type: "application/zip" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  report({ done: `${name} has the files as they are saved.` });
}

const CLICKS = {
  files: ({ target }) => target.closest("button") && open(target.closest("button").value),
  panes: ({ target }) => target.matches("button") && showPane(target.getAttribute("aria-controls")),
  dig: () => dig(map.chosenRoom, ""),
  download,
  go() {
    commandLine.send(isHome(zone) ? "home" : `@teleport ${map.chosenRoom.address}`);
    showPane("game-pane");
  },
  "new-file"() {
    askIn(byId("new-dialog"), { file: "" }, async (values) => {
      const answer = await file.open(`${zone}${zone && "/"}${values.file.trim()}`);
      if (!answer.problem) showPane("file-pane");
      return answer;
    });
  },
  async undo() {
    report(await requests.ask("undo", { zone }));
    refresh();
  },
  reconnect() {
    onState("lost");
    connection.connect();
  },
};
for (const [id, act] of Object.entries(CLICKS)) byId(id).addEventListener("click", act);

byId("filter").addEventListener("input", showChoice);
byId("zone").addEventListener("change", () => {
  zone = byId("zone").value;
  showChoice();
  refresh();
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  file.save();
});
setInterval(() => document.hidden || refresh(), REFRESH_MS);

connection.connect();
