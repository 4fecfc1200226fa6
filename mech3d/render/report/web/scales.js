// A chart's axes: the interval of values that each shows, its pixels, and its ticks.

const CONSTANT = 1e-6; // values that vary by less than this share of their size only show single precision's rounding
const ROUND_STEPS = [1, 2, 5, 10]; // times a power of ten
const DEGREE_STEPS = [15, 30, 45, 60, 90, 180, 360, 720];
const FINE_DEGREES = 10; // up to this step, degrees are ticked as any number is
const TICK_SLACK = 1e-6; // of a step, so that a tick at the very end is not lost to rounding

class Interval {
  constructor(low, high) {
    this.low = low;
    this.high = high;
    this.span = high - low;
  }

  // The one that holds every finite value. It never has zero span, so a constant is drawn as a level line.
  static holding(arrays) {
    let low = Infinity;
    let high = -Infinity;
    for (const values of arrays) {
      for (const value of values.filter(Number.isFinite)) {
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    }
    if (low > high) return new Interval(-1, 1);
    const size = Math.max(Math.abs(low), Math.abs(high));
    if (high - low > CONSTANT * size) return new Interval(low, high);
    const room = 0.1 * size || 1;
    return new Interval(low - room, high + room);
  }

  // About the same middle.
  withSpan(span) {
    const middle = (this.low + this.high) / 2;
    return new Interval(middle - span / 2, middle + span / 2);
  }
}

class Scale {
  // The interval's low end is at the pixel `start`, and its high end at `end`.
  constructor(interval, start, end) {
    this.interval = interval;
    this.start = start;
    this.end = end;
  }

  pixelOf(value) {
    const share = (value - this.interval.low) / this.interval.span;
    return this.start + share * (this.end - this.start);
  }

  valueAtPixel(pixel) {
    const share = (pixel - this.start) / (this.end - this.start);
    return this.interval.low + share * this.interval.span;
  }

  // At round values, at least `spacing` pixels apart.
  ticks(spacing, inDegrees) {
    const { low, high, span } = this.interval;
    const most = Math.max(2, Math.abs(this.end - this.start) / spacing);
    const step = roundStep(span / most, inDegrees);
    const ticks = [];
    for (let count = Math.ceil(low / step - TICK_SLACK); count <= high / step + TICK_SLACK; count++) {
      const value = count * step;
      ticks.push({ value, pixel: this.pixelOf(value), text: numberText(value, step) });
    }
    return ticks;
  }
}

// The first round step that is `least` or more.
function roundStep(least, inDegrees) {
  const decade = 10 ** Math.floor(Math.log10(least));
  const steps = ROUND_STEPS.map((multiple) => multiple * decade);
  if (inDegrees && least > FINE_DEGREES) steps.unshift(...DEGREE_STEPS);
  return steps.find((step) => step >= least);
}
