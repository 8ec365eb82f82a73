// The whole recording in one strip, with a handle that shows and moves the view.

import { element } from "./plot.js";
import { floats } from "./viewer.stack.js";

export function overviewStrip(viewer) {
  const canvas = element("canvas");
  const handle = element("div", { className: "esr-viewer-handle" });
  const strip = element("div", { className: "esr-viewer-strip", title: "Click or drag to move" }, canvas, handle);
  const caption = element("small", {}, "Overview");
  let drawn;

  function moveTo(event) {
    const { left, width } = strip.getBoundingClientRect();
    const [first, last] = viewer.data.extent;
    viewer.show(first + ((event.clientX - left) / width) * (last - first) - viewer.span / 2);
  }
  strip.onpointerdown = (event) => {
    strip.setPointerCapture(event.pointerId);
    moveTo(event);
  };
  strip.onpointermove = (event) => strip.hasPointerCapture(event.pointerId) && moveTo(event);

  function update() {
    const { data, view } = viewer;
    const [first, last] = data.extent;
    handle.style.left = `${(100 * (view.begin - first)) / (last - first)}%`;
    handle.style.width = `${(100 * viewer.span) / (last - first)}%`;
    const wanted = [data.token, data.focus.index, strip.clientWidth, data.repairs?.onsets].join();
    if (wanted !== drawn) paint(canvas, data);
    drawn = wanted;
  }
  return { root: element("div", { className: "esr-viewer-overview" }, caption, strip), update };
}

function paint(canvas, { overview, extent: [first, last], gaps, annotations, repairs, colors }) {
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const xOf = (time) => ((time - first) / (last - first)) * width;

  pen.fillStyle = "rgba(136,136,136,0.3)";
  for (const [begin, end] of gaps) pen.fillRect(xOf(begin), 0, Math.max(1, xOf(end) - xOf(begin)), height);

  const [times, values] = [floats(overview.times), floats(overview.values)];
  const top = Math.max(0, ...values.filter(Number.isFinite)) || 1;
  pen.strokeStyle = colors.original;
  pen.beginPath();
  for (const [i, value] of values.entries()) {
    const point = [xOf(first + times[i]), height - 2 - (value / top) * (height - 8)];
    if (Number.isNaN(values[i - 1])) pen.moveTo(...point);
    else pen.lineTo(...point);
  }
  pen.stroke();

  pen.fillStyle = colors.note;
  for (const [onset] of annotations) pen.fillRect(xOf(onset) - 1, 0, 2, 5);
  pen.fillStyle = colors.repair;
  for (const onset of repairs?.onsets ?? []) pen.fillRect(xOf(onset) - 1, height - 5, 2, 5);
}
