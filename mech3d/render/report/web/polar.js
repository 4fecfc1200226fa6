// A polar diagram: a path about the origin, with rings. A line from the origin shows the load in the current frame.

const POLAR_HEIGHT = 230; // pixels

class PolarChart extends Chart {
  constructor(parent, panel, onSeek) {
    super(parent, panel, onSeek);
    const [{ x, y }] = panel.series;
    const reach = Interval.holding([x.map((_, frame) => Math.hypot(x[frame], y[frame]))]).high;
    this.xValues = new Interval(-reach, reach);
    this.yValues = this.xValues;
  }

  height() {
    return POLAR_HEIGHT;
  }

  heading() {
    return this.panel.yLabel;
  }

  // In place of the grid's lines, but for those through the origin.
  drawYAxis() {
    super.drawYAxis();
    for (const line of this.svg.querySelectorAll("line.grid")) line.remove();
    const cx = this.x.pixelOf(0);
    const cy = this.y.pixelOf(0);
    append(this.svg, "line", { class: "zero", x1: cx, x2: cx, y1: this.y.start, y2: this.y.end });
    for (const { value, pixel } of this.y.ticks(Y_TICK_SPACING, false)) {
      if (value > 0) append(this.svg, "circle", { class: "ring", cx, cy, r: cy - pixel });
    }
    this.pointer = append(this.svg, "line", { class: "cursor", x1: cx, y1: cy });
  }

  show(frame) {
    super.show(frame);
    const [x, y] = [this.panel.series[0].x, this.panel.series[0].y].map((values) => valueAt(values, frame) || 0);
    setAttributes(this.pointer, { x2: this.x.pixelOf(x), y2: this.y.pixelOf(y) });
  }
}
