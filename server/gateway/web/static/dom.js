// Helpers for making elements and for the browser's storage.
// Text only ever enters the page as text: the content security policy refuses anything else.

export const byId = (id) => document.getElementById(id);

export function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

// A browser may forbid storage, and the game works without it.
export function recall(storage, key) {
  try {
    return JSON.parse(window[storage].getItem(`interspace.${key}`));
  } catch {
    return null;
  }
}

// Returns whether it could.
export function remember(storage, key, value) {
  try {
    window[storage].setItem(`interspace.${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
