// What all plots share: Plotly itself, the theme, and downloads.

export const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };

let plotly;

export function loadPlotly() {
  // A saved lesson carries Plotly inside it.
  if (window.Plotly) return Promise.resolve(window.Plotly);
  plotly ??= new Promise((resolve, reject) => {
    const src = new URL("../plotly.js", import.meta.url);
    const onload = () => resolve(window.Plotly);
    document.head.append(element("script", { src, onload, onerror: reject }));
  });
  return plotly;
}

/** A new element. Strings among the children are text, never markup. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child != null && child !== false));
  return node;
}

export function themeOf(node) {
  const style = getComputedStyle(node);
  const read = (name) => style.getPropertyValue(`--st-${name}`).trim();
  return { text: read("text-color"), paper: read("background-color"), font: read("font") };
}

/** `layout` with the current theme as its defaults. */
export function themed(layout, node) {
  const { text, paper, font } = themeOf(node);
  const axis = {
    gridcolor: "rgba(136,136,136,0.16)",
    linecolor: "rgba(136,136,136,0.6)",
    zerolinecolor: "rgba(136,136,136,0.35)",
    showline: true,
    automargin: true,
    exponentformat: "power",
    title: { standoff: 6, font: { size: 14 } },
  };
  const defaults = {
    font: { family: font, color: text, size: 13 },
    paper_bgcolor: paper,
    plot_bgcolor: paper,
    margin: { l: 52, r: 12, t: 24, b: 42 },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
    hoverlabel: { bgcolor: paper, font: { color: text, family: font }, namelength: -1 },
    xaxis: axis,
    yaxis: axis,
  };
  return { ...layout, template: { layout: defaults } };
}

/** Wraps a plot, which then keeps its own sizes in pixels and is magnified as a whole. */
export function lens(plot) {
  return element("div", { className: "esr-lens" }, plot);
}

/** Screen pixels for each of `node`'s own. Inside a lens it is above 1 on a projector. */
export function magnification(node) {
  const { transform } = getComputedStyle(node.closest(".esr-lens > *") ?? node);
  return new DOMMatrix(transform).a;
}

/** A titled frame for a plot: `{ root, title, area }`. Plotly draws in `area`. */
export function plotFrame(fileName, exported = (area) => area) {
  const title = element("span", { className: "esr-plot-title" });
  const area = element("div", { className: "esr-plot-area" });
  const header = element("header", {}, title, downloadButtons(area, fileName, exported));
  return { root: element("figure", { className: "esr-plot" }, header, area), title, area };
}

/**
 * SVG, PNG and CSV buttons, and one that enlarges the plot.
 * `exported(area, format)` may give another `{ data, layout }` to save.
 */
export function downloadButtons(area, fileName, exported = (plot) => plot) {
  const button = (format) =>
    element(
      "button",
      {
        type: "button",
        ariaLabel: `Download ${fileName} as ${format.toUpperCase()}`,
        onclick: () => download(area, exported(area, format), fileName, format),
      },
      format.toUpperCase(),
    );
  const buttons = [...["svg", "png", "csv"].map(button), enlargeButton(area, fileName)];
  return element("span", { className: "esr-downloads" }, ...buttons);
}

/** The styles do the rest, so a plot that is taken away leaves nothing to undo. */
function enlargeButton(area, name) {
  const button = element("button", {
    type: "button",
    className: "esr-enlarge",
    title: "Enlarge this plot alone. Esc goes back.",
    ariaLabel: `Enlarge ${name}`,
    ariaPressed: "false",
    onclick() {
      const frame = area.closest(".esr-plot, .esr-viewer");
      const isEnlarged = frame.classList.toggle("esr-enlarged");
      button.ariaPressed = isEnlarged;
      for (const around of ['[data-testid="stMain"]', ".esr-live"]) {
        frame.closest(around)?.toggleAttribute("data-enlarging", isEnlarged);
      }
      // A popover is laid out on the screen, whatever contains it.
      frame.popover = isEnlarged ? "manual" : null;
      if (isEnlarged) frame.showPopover();
      button.focus();
    },
  });
  return button;
}

async function download(area, figure, fileName, format) {
  const Plotly = await loadPlotly();
  const size = { width: Math.max(area.clientWidth, 720), height: Math.max(area.clientHeight, 400) };
  // A saved image cannot reach the page's own fonts.
  const layout = { ...figure.layout, font: { ...figure.layout.font, family: "Arial, sans-serif" } };
  const options = { format, ...size, scale: format === "png" ? 2 : 1 };
  const href =
    format === "csv"
      ? URL.createObjectURL(new Blob(["\ufeff", csvOf(figure)], { type: "text/csv" }))
      : await Plotly.toImage({ data: figure.data, layout }, options);
  element("a", { href, download: `${fileName}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const TYPES = {
  f8: Float64Array,
  f4: Float32Array,
  i4: Int32Array,
  u4: Uint32Array,
  i2: Int16Array,
  u2: Uint16Array,
  i1: Int8Array,
  u1: Uint8Array,
};

/** Plotly's Python side packs arrays in base 64. */
function unpacked(values) {
  if (!values?.bdata) return values ?? [];
  const bytes = Uint8Array.from(atob(values.bdata), (letter) => letter.charCodeAt(0));
  return new TYPES[values.dtype](bytes.buffer);
}

function cell(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? String(value) : "";
  const text = new DOMParser().parseFromString(value, "text/html").body.textContent;
  // A spreadsheet would run text that starts like a formula.
  return `"${text.replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"`;
}

/** One row a point: its series, x and y, and z for a heat map. */
function csvOf({ data, layout }) {
  const heading = (axis) => layout[`${axis}axis`]?.title?.text || axis;
  const rows = [["series", heading("x"), heading("y")]];
  for (const trace of data) {
    const [x, y] = [unpacked(trace.x), unpacked(trace.y)];
    const name = trace.name ?? "";
    if (trace.z) {
      rows[0][3] = name || "z";
      const z = Array.isArray(trace.z) ? trace.z.flatMap((row) => [...row]) : unpacked(trace.z);
      for (const [i, value] of z.entries())
        rows.push([name, x[i % x.length], y[Math.floor(i / x.length)], value]);
      continue;
    }
    for (let i = 0; i < Math.max(x.length, y.length); i++) {
      const place = x[i] ?? (trace.dx ? (trace.x0 ?? 0) + i * trace.dx : null);
      if (!Number.isNaN(place)) rows.push([name, place, y[i]]);
    }
  }
  return rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("");
}
