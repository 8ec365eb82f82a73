// Asks the server for a picture or a sweep. The format is in esr_core/dashboard/live/wire.py.

const TYPES = { float64: Float64Array, float32: Float32Array, uint16: Uint16Array };
const MISSING = 65535;

export async function request(scene, part, state, upload) {
  const address = new URL(`../../live/${scene}/${part}?${state}`, import.meta.url);
  const response = await fetch(address, { headers: upload ? { "X-Upload": upload } : {} }).catch(
    () => Promise.reject(new Error("The server does not answer. Is it still running?")),
  );
  if (!response.ok) throw new Error(await response.text());
  return decode(await response.arrayBuffer());
}

export function decode(bytes) {
  const headLength = new DataView(bytes).getUint32(0, true);
  const head = new TextDecoder().decode(new Uint8Array(bytes, 4, headLength));
  return JSON.parse(head, (_, value) =>
    value?.$ ? new TYPES[value.$](bytes, 4 + headLength + value.start, value.length) : value,
  );
}

/** The row at `fraction` of the way through `frames`, blended from the two on either side. */
export function blend({ values, width, low, step }, fraction) {
  const last = values.length / width - 1;
  const first = Math.max(0, Math.min(Math.floor(fraction * last), last - 1));
  const share = fraction * last - first;
  const [before, after] = [first * width, Math.min(first + 1, last) * width];
  const missing = values instanceof Uint16Array ? MISSING : NaN;
  const row = new Float64Array(width);
  for (let i = 0; i < width; i++) {
    const [a, b] = [values[before + i], values[after + i]];
    row[i] = a === missing ? NaN : low + step * (a + share * (b - a));
  }
  return row;
}
