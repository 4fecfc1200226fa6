// One panel of curves, in SVG. A tied one has a value for each frame, shows the cursor, and moves it when dragged.
// A path is a panel with one scale on both axes. It has no cursor, since its x is not the input.

// In pixels.
const MARGIN = { left: 58, right: 14, top: 8, bottom: 36 };
const CHART_HEIGHT = 160;
const PATH_HEIGHT = 260;
const LEAST_SIDE = 40;
const X_TICK_SPACING = 55;
const Y_TICK_SPACING = 20;
const OUT_OF_SIGHT = -99;

const THIN_PATH = 0.2; // one whose height is under this share of its width needs only a chart's height
const HEADROOM = 1.1; // an axis' span over that of its values
const READING_STEPS = 2000; // a reading shows a change of the y axis' span over this
const SERIES_COLOURS = 7; // as in style/theme.py

function seriesClass(index) {
  return `series${index % SERIES_COLOURS}`;
}

class Chart {
  // `onSeek` is called with the frame that the reader drags to.
  constructor(parent, panel, onSeek) {
    this.panel = panel;
    this.isPath = panel.equal;
    this.xValues = Interval.holding(panel.series.map((series) => series.x));
    this.yValues = Interval.holding(panel.series.map((series) => series.y));
    const figure = append(parent, "figure");
    this.addCaption(figure);
    this.svg = append(figure, "svg", { height: this.height(), role: "img", "aria-label": this.heading() });
    if (panel.tied && !this.isPath) this.followDrags(onSeek);
  }

  height() {
    const isTall = this.isPath && this.yValues.span >= THIN_PATH * this.xValues.span;
    return isTall ? PATH_HEIGHT : CHART_HEIGHT;
  }

  heading() {
    return this.isPath ? `${this.panel.yLabel} against ${this.panel.xLabel}` : this.panel.yLabel;
  }

  // The y scale of one series.
  scaleOf(_index) {
    return this.y;
  }

  addCaption(figure) {
    const panel = this.panel;
    const caption = append(figure, "figcaption");
    const plotted = this.heading();
    append(caption, "b", {}, panel.title ? `${panel.title}: ${plotted}` : plotted);
    this.readings = panel.series.map((series, index) => {
      const entry = append(caption, "span", { class: `entry ${seriesClass(index)}` }, series.name);
      return panel.tied ? append(entry, "output") : null;
    });
  }

  followDrags(onSeek) {
    const drag = (event) => {
      if (event.buttons !== 1) return;
      const pixel = event.clientX - this.svg.getBoundingClientRect().left;
      onSeek(frameOf(this.panel.series[0].x, this.x.valueAtPixel(pixel)));
    };
    this.svg.classList.add("tied");
    this.svg.onpointerdown = drag;
    this.svg.onpointermove = drag;
  }

  // Draw all that does not move, at the size that it now has.
  layOut() {
    this.fitScales();
    this.svg.replaceChildren();
    this.drawXAxis();
    this.drawYAxis();
    const middle = (this.x.start + this.x.end) / 2;
    append(this.svg, "text", { x: middle, y: this.y.start + 31, "text-anchor": "middle" }, this.panel.xLabel);
    this.panel.series.forEach((series, index) => {
      append(this.svg, "path", { d: this.pathData(index), class: `${series.style} ${seriesClass(index)}` });
    });
    if (!this.panel.tied) return;
    this.cursor = this.isPath ? null : append(this.svg, "line", { class: "cursor", y1: this.y.end, y2: this.y.start });
    this.dots = this.panel.series.map((_, index) => append(this.svg, "circle", { r: 4, class: seriesClass(index) }));
  }

  fitScales() {
    const box = this.svg.getBoundingClientRect();
    const width = Math.max(LEAST_SIDE, box.width - MARGIN.left - MARGIN.right);
    const height = Math.max(LEAST_SIDE, box.height - MARGIN.top - MARGIN.bottom);
    let xShown = this.xValues;
    let yShown = this.yValues.withSpan(HEADROOM * this.yValues.span);
    if (this.isPath) {
      const unitsAPixel = Math.max((HEADROOM * xShown.span) / width, yShown.span / height);
      xShown = xShown.withSpan(unitsAPixel * width);
      yShown = yShown.withSpan(unitsAPixel * height);
    }
    this.x = new Scale(xShown, MARGIN.left, MARGIN.left + width);
    this.y = new Scale(yShown, MARGIN.top + height, MARGIN.top);
  }

  drawXAxis() {
    const { start: bottom, end: top } = this.y;
    for (const { pixel, text } of this.x.ticks(X_TICK_SPACING, this.panel.xLabel.endsWith("[deg]"))) {
      append(this.svg, "line", { class: "grid", x1: pixel, x2: pixel, y1: top, y2: bottom });
      append(this.svg, "text", { x: pixel, y: bottom + 15, "text-anchor": "middle" }, text);
    }
  }

  drawYAxis() {
    const { start: left, end: right } = this.x;
    for (const { value, pixel, text } of this.y.ticks(Y_TICK_SPACING, false)) {
      append(this.svg, "line", { class: value === 0 ? "zero" : "grid", x1: left, x2: right, y1: pixel, y2: pixel });
      append(this.svg, "text", { x: left - 7, y: pixel + 4, "text-anchor": "end" }, text);
    }
  }

  // The pen lifts at each gap. "h0" is a line of no length, whose round cap makes a lone point show.
  pathData(seriesIndex) {
    const series = this.panel.series[seriesIndex];
    const scale = this.scaleOf(seriesIndex);
    let commands = "";
    let penDown = false;
    series.y.forEach((y, index) => {
      const x = series.x[index];
      const isKnown = Number.isFinite(x) && Number.isFinite(y);
      const place = `${this.x.pixelOf(x).toFixed(1)},${scale.pixelOf(y).toFixed(1)}`;
      if (isKnown) commands += penDown ? `L${place}` : `M${place}h0`;
      penDown = isKnown && series.style !== "points";
    });
    return commands;
  }

  // Move the cursor, the dots and the readings.
  show(frame) {
    if (!this.panel.tied) return;
    this.panel.series.forEach((series, index) => {
      const scale = this.scaleOf(index);
      const reading = (value) => numberText(value, scale.interval.span / READING_STEPS);
      const x = valueAt(series.x, frame);
      const y = valueAt(series.y, frame);
      const across = this.x.pixelOf(x);
      const isKnown = Number.isFinite(x) && Number.isFinite(y);
      setAttributes(this.dots[index], { cx: isKnown ? across : 0, cy: isKnown ? scale.pixelOf(y) : OUT_OF_SIGHT });
      if (this.cursor) setAttributes(this.cursor, { x1: across, x2: across });
      this.readings[index].textContent = this.isPath ? `${reading(x)}, ${reading(y)}` : reading(y);
    });
  }
}
