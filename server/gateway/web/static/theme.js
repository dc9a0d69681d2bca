// Switches between the light and the dark theme.

import { byId, recall, remember } from "./dom.js";

// The button names the theme that it changes to. Until it is used, the system's choice holds.
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
function setTheme(theme = document.documentElement.dataset.theme) {
  if (theme) document.documentElement.dataset.theme = theme;
  const other = (theme ? theme === "dark" : systemIsDark.matches) ? "Light" : "Dark";
  byId("theme").textContent = other;
  byId("theme").setAttribute("aria-label", `${other} theme`);
}
byId("theme").addEventListener("click", () => {
  const theme = byId("theme").textContent.toLowerCase();
  remember("localStorage", "theme", theme);
  setTheme(theme);
});
systemIsDark.addEventListener("change", () => setTheme());
setTheme(recall("localStorage", "theme"));
