// One panel of curves. A tied one has a value for each frame, shows the cursor, and moves it when dragged.

const MARGIN = { left: 58, right: 14, top: 8, bottom: 36 };

function extent(arrays) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of arrays) {
    for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [-1, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  return high - low > 1e-6 * size ? [low, high] : [low - (0.1 * size || 1), high + (0.1 * size || 1)];
}

function widened([low, high], factor) {
  return [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2);
}

function ticks([low, high], most, degrees) {
  const least = (high - low) / Math.max(2, most);
  const decade = 10 ** Math.floor(Math.log10(least));
  const round = [1, 2, 5, 10].map((multiple) => multiple * decade);
  const step = [...(degrees && least > 10 ? [15, 30, 45, 60, 90, 180, 360, 720] : []), ...round].find((s) => s >= least);
  const values = [];
  for (let count = Math.ceil(low / step - 1e-6); count <= high / step + 1e-6; count++) values.push(count * step);
  return values.map((value) => [value, rounded(value, step)]);
}

// In pixels. A path has one scale on both axes, so a long, thin one needs less height.
function pathHeight(panel) {
  const [wide, high] = ["x", "y"].map((axis) => extent(panel.series.map((series) => series[axis])));
  return high[1] - high[0] < 0.2 * (wide[1] - wide[0]) ? 160 : 260;
}

class Chart {
  constructor(parent, panel, seek) {
    this.panel = panel;
    const figure = append(parent, "figure");
    const caption = append(figure, "figcaption");
    const plotted = panel.equal ? `${panel.yLabel} against ${panel.xLabel}` : panel.yLabel;
    append(caption, "b", {}, panel.title ? `${panel.title}: ${plotted}` : plotted);
    this.readings = panel.series.map((series, index) => {
      const entry = append(caption, "span", { class: `entry series${index % 7}` }, series.name);
      return panel.tied ? append(entry, "output") : null;
    });
    this.svg = append(figure, "svg", { height: panel.equal ? pathHeight(panel) : 160, role: "img", "aria-label": panel.yLabel });
    if (!panel.tied || panel.equal) return;
    this.svg.classList.add("tied");
    this.svg.onpointerdown = this.svg.onpointermove = (event) => {
      if (event.buttons !== 1) return;
      const share = (event.clientX - this.svg.getBoundingClientRect().left - MARGIN.left) / this.width;
      seek(frameAt(panel.series[0].x, this.xs[0] + share * (this.xs[1] - this.xs[0])));
    };
  }

  layOut() {
    const { svg, panel } = this;
    const box = svg.getBoundingClientRect();
    const width = (this.width = Math.max(40, box.width - MARGIN.left - MARGIN.right));
    const height = Math.max(40, box.height - MARGIN.top - MARGIN.bottom);
    let xs = extent(panel.series.map((series) => series.x));
    let ys = widened(extent(panel.series.map((series) => series.y)), 1.1);
    if (panel.equal) {
      const scale = Math.max((1.1 * (xs[1] - xs[0])) / width, (ys[1] - ys[0]) / height);
      [xs, ys] = [widened(xs, (scale * width) / (xs[1] - xs[0])), widened(ys, (scale * height) / (ys[1] - ys[0]))];
    }
    Object.assign(this, { xs, ys });
    const x = (this.x = (value) => MARGIN.left + ((value - xs[0]) / (xs[1] - xs[0])) * width);
    const y = (this.y = (value) => MARGIN.top + ((ys[1] - value) / (ys[1] - ys[0])) * height);
    const [left, right, top, bottom] = [x(xs[0]), x(xs[1]), y(ys[1]), y(ys[0])];

    svg.replaceChildren();
    for (const [value, text] of ticks(xs, width / 55, panel.xLabel.endsWith("[deg]"))) {
      append(svg, "line", { class: "grid", x1: x(value), x2: x(value), y1: top, y2: bottom });
      append(svg, "text", { x: x(value), y: bottom + 15, "text-anchor": "middle" }, text);
    }
    for (const [value, text] of ticks(ys, height / 20, false)) {
      append(svg, "line", { class: value ? "grid" : "zero", x1: left, x2: right, y1: y(value), y2: y(value) });
      append(svg, "text", { x: left - 7, y: y(value) + 4, "text-anchor": "end" }, text);
    }
    append(svg, "text", { x: (left + right) / 2, y: bottom + 31, "text-anchor": "middle" }, panel.xLabel);
    panel.series.forEach((series, index) => {
      let [d, penDown] = ["", false];
      series.y.forEach((value, i) => {
        const known = Number.isFinite(value + series.x[i]);
        const place = `${x(series.x[i]).toFixed(1)},${y(value).toFixed(1)}`;
        if (known) d += penDown ? `L${place}` : `M${place}h0`;
        penDown = known && series.style !== "points";
      });
      append(svg, "path", { d, class: `${series.style} series${index % 7}` });
    });
    if (!panel.tied) return;
    this.cursor = panel.equal ? null : append(svg, "line", { class: "cursor", y1: top, y2: bottom });
    this.dots = panel.series.map((_, index) => append(svg, "circle", { r: 4, class: `series${index % 7}` }));
  }

  show(frame) {
    if (!this.panel.tied) return;
    this.panel.series.forEach((series, index) => {
      const [[x], [y]] = [between(series.x, 1, frame), between(series.y, 1, frame)];
      setAll(this.dots[index], { cx: this.x(x), cy: Number.isFinite(y) ? this.y(y) : -99 });
      if (this.cursor) setAll(this.cursor, { x1: this.x(x), x2: this.x(x) });
      const text = (this.cursor ? [y] : [x, y]).map((value) => rounded(value, (this.ys[1] - this.ys[0]) / 2000));
      this.readings[index].textContent = text.join(", ");
    });
  }
}
