// What every page does: projector mode, which is kept in the link, and Esc for an enlarged plot.

import { element } from "./plot.js";

const PARAMETER = "projector";
// On a projector the page is laid out as on a screen of this size, and magnified to fit.
const SMALL_SCREEN = { width: 1152, height: 648 };

const page = document.documentElement;
const button = element(
  "button",
  {
    type: "button",
    className: "esr-projector",
    title: "Large type and lines, for a room",
    onclick: () => project(!isProjecting()),
  },
  "Projector",
);

const isProjecting = () => page.hasAttribute("data-projector");

function project(isOn) {
  page.toggleAttribute("data-projector", isOn);
  button.ariaPressed = isOn;
  fitScreen();
  history.replaceState(history.state, "");
  dispatchEvent(new Event("esr-projector"));
}

function fitScreen() {
  const fit = Math.min(innerWidth / SMALL_SCREEN.width, innerHeight / SMALL_SCREEN.height);
  page.style.setProperty("--esr-scale", isProjecting() ? Math.max(1, fit) : 1);
}

function withMode(address) {
  const url = new URL(address ?? "", location.href);
  if (url.searchParams.has(PARAMETER)) url.searchParams.delete(PARAMETER);
  if (isProjecting()) url.searchParams.set(PARAMETER, "1");
  return url;
}

// Streamlit clears the link on a change of page, and each page rewrites it.
for (const method of ["pushState", "replaceState"]) {
  const write = history[method].bind(history);
  history[method] = (state, title, address) => write(state, title, withMode(address));
}
addEventListener("popstate", () => history.replaceState(history.state, ""));
addEventListener("resize", fitScreen);
addEventListener("keydown", ({ key }) => {
  if (key === "Escape") document.querySelector(".esr-enlarged .esr-enlarge")?.click();
});

// A page may have rewritten the link before this script came, so ask how it was opened.
const opened = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href);
project(opened.searchParams.get(PARAMETER) === "1");

export default function () {
  if (!button.isConnected) document.querySelector('[data-testid="stMainMenu"]')?.before(button);
}
