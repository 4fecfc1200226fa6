// Making elements, and the text of numbers.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const MOST_DECIMALS = 12;
// A number has an exponent if it is huge, or if it is tiny and so is the step that must show.
const HUGE = 1e7;
const TINY = 1e-4;
const TINY_STEP = 1e-6;
const NOISE = 1e-3; // of a step

function byId(id) {
  return document.getElementById(id);
}

// Text goes in as text, never as markup.
function append(parent, tag, attributes = {}, text = "") {
  const isSvg = tag === "svg" || parent instanceof SVGElement;
  const element = isSvg ? document.createElementNS(SVG_NAMESPACE, tag) : document.createElement(tag);
  setAttributes(element, attributes);
  element.textContent = text;
  return parent.appendChild(element);
}

function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

// `value` to the digit that shows a change of `step`.
function numberText(value, step) {
  if (!Number.isFinite(value)) return "–";
  const needed = Math.ceil(-Math.log10(step) - 1e-9); // a power of ten, but for rounding, needs no further digit
  const decimals = clamp(needed, 0, MOST_DECIMALS);
  const size = Math.abs(value);
  const hasExponent = size >= HUGE || (step < TINY_STEP && size < TINY);
  const text = hasExponent ? value.toExponential(1) : value.toFixed(decimals);
  const isZero = size < NOISE * step || Number(text) === 0;
  if (isZero) return (0).toFixed(step < TINY_STEP ? 0 : decimals);
  return text.replace("-", "−");
}
