// What a button can do besides changing the state.

import { element } from "../plot.js";

const SAID_FOR_MS = 1500;

/** Browsers allow the clipboard only on localhost and HTTPS. Elsewhere, show the text. */
async function copy(text, source) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    return showToCopy(text, source);
  }
  source.dataset.label ??= source.textContent;
  source.textContent = "Copied";
  setTimeout(() => source.replaceChildren(source.dataset.label), SAID_FOR_MS);
}

function showToCopy(value, source) {
  const rows = Math.min(value.split("\n").length + 1, 20);
  const text = element("textarea", { value, rows, readOnly: true, ariaLabel: "Text to copy" });
  const close = element("button", { className: "esr-button" }, "Close");
  const advice = element("p", {}, "This address may not use the clipboard. Copy from here:");
  const form = element("form", { method: "dialog" }, advice, text, close);
  const dialog = element("dialog", { onclose: () => dialog.remove() }, form);
  source.closest(".esr-live").append(dialog);
  dialog.showModal();
  text.select();
}

function save({ name, text }) {
  const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const ACTIONS = {
  link: (_, source) => copy(location.href, source),
  script: async (live, source) => copy((await live.document("script")).text, source),
  table: async (live) => save(await live.document("table")),
  unfold(_, source) {
    const opens = source.ariaExpanded !== "true";
    source.ariaExpanded = opens;
    document.getElementById(source.getAttribute("aria-controls")).hidden = !opens;
  },
};

/** Any other action is the page's: Streamlit gets its name, with the link. */
export async function act(action, live, source) {
  await live.settled;
  if (action in ACTIONS) await ACTIONS[action](live, source);
  else live.trigger(action, live.link);
}
