// Asks the server about files, and reports how things went at the foot of the page.

import { byId } from "./dom.js";

const ANSWER_MS = 90_000; // the first check of a large world reads all of it
const LOST = { problem: "The server did not answer. Your typing is kept." };

export class BuildRequests {
  #waiting = new Map(); // by id
  #lastId = 0;

  constructor(connection) {
    this.connection = connection;
    this.isLoggedIn = false;
  }

  // Always resolves. If the request failed, the answer has a `problem`.
  ask(action, body = {}) {
    if (!this.isLoggedIn) return Promise.resolve({ problem: "You are not connected. Your typing is kept." });
    const id = ++this.#lastId;
    this.connection.sendGmcp("Interspace.Build", { id, do: action, ...body });
    setTimeout(() => this.receive({ id, ...LOST }), ANSWER_MS);
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  receive(answer) {
    this.#waiting.get(answer.id)?.(answer);
    this.#waiting.delete(answer.id);
  }

  hangUp() {
    this.isLoggedIn = false;
    for (const id of this.#waiting.keys()) this.receive({ id, ...LOST });
  }
}

export function report({ problem, done = "" }) {
  byId("report").textContent = problem ?? done;
  byId("report").classList.toggle("problem", !!problem);
}

// Returns a function that starts `work`, or if that is under way, has it done once more afterwards. The server
// ignores a client that asks too much, so each round is followed by a rest, which `work` may lengthen.
export function oneAtATime(work, restMs) {
  let [isBusy, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    if (isBusy) return;
    for (isBusy = true; isWanted; ) {
      isWanted = false;
      const moreMs = (await work().catch(reportError)) ?? 0;
      await new Promise((resolve) => setTimeout(resolve, restMs + moreMs));
    }
    isBusy = false;
  };
}
