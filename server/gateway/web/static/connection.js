// The WebSocket, which connects again by itself unless the server ended the visit on purpose.

import { recall, remember } from "./dom.js";

const NORMAL_CLOSE = 1000;
const FIRST_WAIT_MS = 500;
const LONGEST_WAIT_MS = 15_000;
const PING_MS = 20_000;
const ANSWER_MS = 5000;
const LONGEST_LINE = 16_384;

export class Connection {
  #socket = null;
  #ticket = recall("sessionStorage", "ticket");
  #wait = FIRST_WAIT_MS;
  #retry = 0;
  #heard = true;
  #awaited = new Map(); // by the name of a message, who waits for it

  // `onState` hears "open", "lost" or "closed".
  constructor({ onPage, onGmcp, onState }) {
    Object.assign(this, { onPage, onGmcp, onState });
    setInterval(() => this.#ping(), PING_MS);
    const retryNow = () => this.#retry && !document.hidden && this.connect();
    addEventListener("online", retryNow);
    document.addEventListener("visibilitychange", retryNow);
  }

  get isOpen() {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  connect() {
    clearTimeout(this.#retry);
    this.#retry = 0;
    this.#heard = true;
    const url = new URL("play", location.href);
    url.protocol = url.protocol.replace("http", "ws");
    const socket = new WebSocket(url, ["interspace", ...(this.#ticket ? [`ticket.${this.#ticket}`] : [])]);
    socket.onopen = () => this.onState("open");
    socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    socket.onclose = (event) => this.#ended(event.code);
    this.#socket = socket;
  }

  // A line that is too long goes with just enough of it for the server to say so.
  send(line) {
    this.#socket.send(line.slice(0, LONGEST_LINE + 1));
  }

  sendGmcp(name, body) {
    if (this.isOpen) this.#socket.send(new TextEncoder().encode(`${name} ${JSON.stringify(body)}`));
  }

  // Resolves to the first answer of the same name that `fits`. It resolves to null if none comes in time, or if
  // the question is asked again first.
  ask(name, body, fits = () => true) {
    this.#awaited.get(name)?.resolve(null);
    this.sendGmcp(name, body);
    return new Promise((resolve) => {
      this.#awaited.set(name, { resolve, fits });
      setTimeout(resolve, ANSWER_MS, null);
    });
  }

  #receive(frame) {
    this.#heard = true;
    this.#wait = FIRST_WAIT_MS;
    for (const message of frame.gmcp ?? []) {
      const [, name, json] = message.match(/^(\S+) ?(.*)$/s);
      const body = json ? JSON.parse(json) : null;
      if (name === "Interspace.Ticket") remember("sessionStorage", "ticket", (this.#ticket = body));
      else if (this.#awaited.get(name)?.fits(body)) this.#awaited.get(name).resolve(body);
      else this.onGmcp(name, body);
    }
    if (frame.lines) this.onPage(frame);
  }

  // A network can fail silently, and then the browser never says that the socket closed.
  #ping() {
    if (!this.#socket) return;
    if (!this.#heard) return this.#ended();
    this.#heard = false;
    if (this.isOpen) this.#socket.send(new TextEncoder().encode("Core.Ping"));
  }

  #ended(code) {
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
    if (code === NORMAL_CLOSE) return this.onState("closed");
    // The chance keeps everyone from coming back in the same instant after a restart.
    this.#retry = setTimeout(() => this.connect(), this.#wait * (0.5 + Math.random()));
    this.#wait = Math.min(this.#wait * 1.6, LONGEST_WAIT_MS);
    this.onState("lost");
  }
}
