// Runs a saved lesson. Its pictures were computed when it was saved, and stand in for the server.
// See esr_core/dashboard/learn/saved.py.

import { Live } from "../live/live.js";
import { decode } from "../live/wire.js";
import { element } from "../plot.js";
import { question } from "./question.js";

const FAR = 1e9;

const lesson = JSON.parse(document.querySelector("#lesson").textContent);
if (lesson.question) document.querySelector("article").append(question(lesson.question));

const plotly = await (await unzipped(lesson.plotly)).text();
document.head.append(element("script", {}, plotly));
const { defaults, shots, arrays } = decode(await (await unzipped(lesson.album)).arrayBuffer());
let [shown] = shots;

function unzipped(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

function read(json) {
  return JSON.parse(json, (_, value) => (value?.array >= 0 ? arrays[value.array] : value));
}

/** The shot nearest to `wanted` in the `changed` values, and then in its menus, and the rest. */
function nearest(wanted, changed) {
  function cost({ state }) {
    let [distance, strays] = [0, 0];
    for (const [name, value] of Object.entries(wanted)) {
      if (value === state[name]) continue;
      const areNumbers = typeof value === "number" && typeof state[name] === "number";
      if (changed.includes(name)) distance += areNumbers ? Math.abs(value - state[name]) : FAR;
      else strays += typeof value === "string" ? 10 : 1;
    }
    return [distance, strays];
  }
  const costs = shots.map(cost);
  const isBetter = ([a, b], [c, d]) => (a - c || b - d) < 0;
  return shots[costs.reduce((best, each, i) => (isBetter(each, costs[best]) ? i : best), 0)];
}

function stateOf(link) {
  const given = new URLSearchParams(link);
  const value = (text) => (Number.isNaN(Number(text)) ? text : Number(text));
  return Object.fromEntries(
    Object.entries(defaults).map(([name, usual]) => [
      name,
      given.has(name) ? value(given.get(name)) : usual,
    ]),
  );
}

function stopsOf(name) {
  const { stops = [] } = read(shown.picture).controls.find((each) => each.name === name) ?? {};
  return Array.from(stops, (stop) => Number(stop.toPrecision(4)));
}

/** The nearest stop in the direction of the move, so that even an arrow key gets somewhere. */
function settled(name, value) {
  const from = shown.state[name];
  const ahead = stopsOf(name).filter((stop) => from === null || (stop - from) * (value - from) > 0);
  return ahead.sort((a, b) => Math.abs(a - value) - Math.abs(b - value))[0] ?? value;
}

/** A value between a slider's stops goes to a stop, where the other controls can stay put. */
function picture(link) {
  const wanted = stateOf(link);
  const differences = ({ state }) => Object.keys(state).filter((key) => state[key] !== wanted[key]);
  const exact = shots.find((shot) => !differences(shot).length);
  const changed = differences(shown);
  for (const name of changed) {
    if (wanted[name] !== null) wanted[name] = settled(name, wanted[name]);
  }
  shown = exact ?? nearest(wanted, changed);
  return read(shown.picture);
}

function sweep(name) {
  const at = (stop) => nearest({ ...shown.state, [name]: stop }, [name]);
  const frames = stopsOf(name).map((stop) => read(at(stop).moving));
  const joined = (key) => Float64Array.from(frames.flatMap((frame) => [...frame[key]]));
  return Object.fromEntries(
    Object.entries(frames[0]).map(([key, row]) => [
      key,
      { values: joined(key), width: row.length, low: 0, step: 1 },
    ]),
  );
}

const request = async (_, part, link) => (part === "picture" ? picture(link) : sweep(part));
const { scene, markup, link } = lesson;
const live = new Live(document.querySelector("section"), { scene, markup, request, link });
matchMedia("(prefers-color-scheme: dark)").onchange = () => live.update({});
