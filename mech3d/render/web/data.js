// The page's data, and the small helpers that the other scripts share.

// Arrays stand in the JSON as {array, start, length}: stretches of one deflated block.
async function readData() {
  const packed = Uint8Array.from(atob(document.getElementById("block").textContent), (c) => c.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const block = await new Response(stream).arrayBuffer();
  const types = { float32: Float32Array, float64: Float64Array, int8: Int8Array, uint16: Uint16Array, uint32: Uint32Array };
  return JSON.parse(document.getElementById("data").textContent, (_, value) =>
    value?.array ? new types[value.array](block, value.start, value.length) : value,
  );
}

// The row of `values` at `frame`, which may lie between two whole ones. A lone row holds for every frame.
function between(values, width, frame) {
  const last = values.length / width - 1;
  const before = Math.min(Math.floor(frame), last);
  const after = Math.min(before + 1, last);
  const share = frame % 1;
  return Array.from({ length: width }, (_, i) => {
    const value = values[before * width + i];
    return share ? value + share * (values[after * width + i] - value) : value;
  });
}

// The frame at which the rising or falling `values` reach `value`.
function frameAt(values, value) {
  let [low, high] = [0, values.length - 1];
  const sign = Math.sign(values[high] - values[low]);
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sign * values[middle] <= sign * value) low = middle;
    else high = middle;
  }
  return low + Math.min(1, Math.max(0, (value - values[low]) / (values[high] - values[low]) || 0));
}

// `value` to the digit that shows a step of `step`.
function rounded(value, step) {
  if (!Number.isFinite(value)) return "–";
  const digits = Math.min(12, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)));
  const text = Math.abs(value) >= 1e7 || (step < 1e-6 && Math.abs(value) < 1e-4) ? value.toExponential(1) : value.toFixed(digits);
  return Math.abs(value) < step / 1e3 || !Number(text) ? (0).toFixed(step < 1e-6 ? 0 : digits) : text.replace("-", "−");
}

// Text goes in as text, never as markup.
function append(parent, tag, attributes = {}, text = "") {
  const drawn = tag === "svg" || parent instanceof SVGElement;
  const element = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  setAll(element, attributes).textContent = text;
  return parent.appendChild(element);
}

function setAll(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}
