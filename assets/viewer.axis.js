// The view is kept in seconds or sample numbers. This turns them into the file's own x, and back.

/** Plotly reads tags, entities, templates and TeX in any text. */
export const plain = (text) => text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** The value at `at` on the broken line through `from` and `to`. `from` only rises or only falls. */
function between(from, to, at) {
  const rising = from.at(-1) > from[0];
  let [low, high] = [0, from.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= at === rising) low = middle;
    else high = middle;
  }
  return to[low] + ((at - from[low]) / (from[high] - from[low]) || 0) * (to[high] - to[low]);
}

// As text, dates keep clear of the browser's time zone.
const dateText = (milliseconds) => new Date(Math.round(milliseconds)).toISOString().replace("T", " ").slice(0, -1);
function dateNumber(text) {
  const [day, time = "00"] = text.split(" ");
  return Date.parse(`${day}T${time.includes(":") ? time : `${time}:00`}Z`);
}

export function axisOf({ axis: { title, unit, dates, times, values } }) {
  const own = (time) => (times ? between(times, values, time) : time);
  const place = dates ? (time) => dateText(own(time)) : own;
  return {
    title: plain(title),
    type: dates ? "date" : "linear",
    place,
    places: (list) => (dates ? Array.from(list, place) : list.map(place)),
    timeAt: (x) => (times ? between(values, times, dates ? dateNumber(x) : x) : x),
    hover: (exact) => (dates ? "%{x}" : `%{x:.${exact ? 9 : 5}~g} ${plain(unit)}`),
  };
}
