// The talk pane, which keeps what people have said where walking does not scroll it away.

import { byId, element } from "./dom.js";
import { countUnread } from "./panes.js";

const MOST_KEPT = 500;
const PRIVATE = ["tell", "whisper"];

const talk = byId("talk");
const clock = new Intl.DateTimeFormat([], { timeStyle: "short" });
const heard = [];

export function hear(speech, isOwn) {
  heard.push(speech);
  if (!isOwn) countUnread(1);
}

// Shows the speech that came with a page, and returns the element of each text.
export function showHeard() {
  const texts = heard.splice(0).map(({ channel, text }) => {
    const words = element("span", "", text);
    talk.append(element("p", PRIVATE.includes(channel) ? "private" : "", element("time", "", clock.format()), words));
    return words;
  });
  while (talk.childElementCount > MOST_KEPT) talk.firstChild.remove();
  return texts;
}
