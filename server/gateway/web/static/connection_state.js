// Shows whether the page is connected: in the header, and as a line in the story when the connection ends.

import { byId } from "./dom.js";
import * as scrollback from "./scrollback.js";

const STATES = { open: "Connected", lost: "Reconnecting…", closed: "Disconnected" };

// Returns whether the state is new.
export function showConnectionState(state) {
  const before = document.body.dataset.connection;
  if (state === before) return false;
  if (before === "open") scrollback.add([[state === "lost" ? "The connection was lost" : "Disconnected", "notice"]]);
  document.body.dataset.connection = state;
  byId("status").textContent = STATES[state];
  byId("reconnect").hidden = state !== "closed";
  byId("send").disabled = state !== "open";
  return true;
}
