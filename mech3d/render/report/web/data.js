// The page's data, and reading it at any instant. report/packing.py has the format, and report/run_data.py the fields.
// A "frame" here is an index into the data's frames, and may lie between two whole ones.

const ARRAY_TYPES = {
  float32: Float32Array,
  float64: Float64Array,
  int8: Int8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
};

async function readData() {
  const deflated = Uint8Array.from(atob(byId("block").textContent), (letter) => letter.charCodeAt(0));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const block = await new Response(stream).arrayBuffer();
  const revive = (_, value) => (value?.array ? new ARRAY_TYPES[value.array](block, value.start, value.length) : value);
  return JSON.parse(byId("data").textContent, revive);
}

function clamp(value, low, high) {
  return Math.min(high, Math.max(low, value));
}

// The row at `frame` of the flat `values`, whose rows are `width` long. A lone row holds for every frame.
function rowAt(values, width, frame) {
  const last = values.length / width - 1;
  const before = Math.min(Math.floor(frame), last);
  const after = Math.min(before + 1, last);
  const share = frame % 1;
  return Array.from({ length: width }, (_, column) => {
    const from = values[before * width + column];
    const to = values[after * width + column];
    return share ? from + share * (to - from) : from; // `to` may be a gap
  });
}

function valueAt(values, frame) {
  return rowAt(values, 1, frame)[0];
}

// The frame at which the rising or falling `values` reach `value`, by bisection.
function frameOf(values, value) {
  let low = 0;
  let high = values.length - 1;
  const sign = Math.sign(values[high] - values[low]);
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (sign * values[middle] <= sign * value) low = middle;
    else high = middle;
  }
  const share = (value - values[low]) / (values[high] - values[low]);
  return low + clamp(share || 0, 0, 1);
}
