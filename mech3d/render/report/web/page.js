// Ties the model, the plots and the tables to the playhead. It draws only while playing, or after a change.

const BUTTON_OF_KEY = { " ": "play", ArrowLeft: "back", ArrowRight: "forward" };
const TIME_READING_STEPS = 1000; // the reading shows a change of the run's duration over this

class Page {
  constructor(data) {
    this.data = data;
    this.playhead = new Playhead(data);
    this.drawRequested = false;
    this.needsLayout = true;
    this.view = new ModelView(byId("model"), data.model, () => this.requestDraw());
    this.chosenCharts = [];
    this.fixedCharts = [
      ...this.addCharts("common", data.common),
      ...this.addCharts("design", data.design),
      ...this.addCharts("forces", data.forces.filter((panel) => !panel.polar)),
      ...this.addCharts("polar", data.forces.filter((panel) => panel.polar)),
    ];
    this.poseRows = [...document.querySelectorAll("tr[data-time]")]; // of the clearances, the safety factors and the steps
    this.reducesMotion = matchMedia("(prefers-reduced-motion: reduce)").matches;
  }

  open() {
    this.connectModel();
    this.connectCharts();
    this.connectPlayControls();
    this.connectPoseRows();
    document.onkeydown = pressButtonOfKey;
    const worstCollision = this.poseRows.find((row) => row.classList.contains("collision"));
    if (worstCollision) this.toggleRow(worstCollision);
    else this.setPlaying(!this.reducesMotion);
  }

  connectModel() {
    byId("no-webgl").hidden = Boolean(this.view.gl);
    for (const [name, view] of Object.entries(this.data.model.views)) {
      const button = append(byId("views"), "button", { type: "button" }, name === "auto" ? "home" : name);
      button.onclick = () => {
        this.view.camera.goTo(view);
        this.requestDraw();
      };
    }
    byId("traces").onchange = (event) => {
      this.view.showsTraces = event.target.checked;
      this.requestDraw();
    };
  }

  connectCharts() {
    const subjects = this.data.subjects;
    for (const subject of subjects) append(byId("subject"), "option", {}, subject.name);
    byId("subject").onchange = (event) => this.choose(subjects[event.target.selectedIndex]);
    if (subjects.length) this.choose(subjects[0]);
    new ResizeObserver(() => this.requestLayout()).observe(byId("model"));
  }

  connectPlayControls() {
    const playhead = this.playhead;
    const step = playhead.duration / this.data.steps;
    byId("play").onclick = () => this.setPlaying(!playhead.playing);
    byId("back").onclick = () => this.seek(playhead.time - step);
    byId("forward").onclick = () => this.seek(playhead.time + step);
    byId("scrub").oninput = (event) => this.seek(Number(event.target.value) * playhead.duration);
  }

  connectPoseRows() {
    for (const row of this.poseRows) {
      row.onclick = () => this.toggleRow(row);
      row.onkeydown = (event) => {
        if (event.key === "Enter") this.toggleRow(row);
      };
    }
  }

  addCharts(parentId, panels) {
    const seekFrame = (frame) => this.seek(valueAt(this.data.times, frame));
    return panels.map((panel) => new (chartClass(panel))(byId(parentId), panel, seekFrame));
  }

  choose(subject) {
    byId("chosen").replaceChildren();
    this.chosenCharts = this.addCharts("chosen", subject.panels);
    this.requestLayout();
  }

  setPlaying(playing) {
    this.playhead.playing = playing;
    byId("play").setAttribute("aria-pressed", playing);
    byId("play").textContent = playing ? "Pause" : "Play";
    this.requestDraw();
  }

  seek(time) {
    this.playhead.seek(time);
    this.setPlaying(false);
  }

  // Go to the pose of a row, and mark its two parts or show its step; or stop doing so, if it was chosen already.
  toggleRow(row) {
    const selects = row.getAttribute("aria-selected") !== "true";
    const { parts, step } = selects ? row.dataset : {};
    for (const each of this.poseRows) each.setAttribute("aria-selected", selects && each === row);
    this.view.marked = parts ? JSON.parse(parts) : [];
    this.view.step = step ? new AssemblyStep(JSON.parse(step), this.data.model.scale, this.reducesMotion) : null;
    this.seek(Number(row.dataset.time));
  }

  requestLayout() {
    this.needsLayout = true;
    this.requestDraw();
  }

  requestDraw() {
    if (!this.drawRequested) requestAnimationFrame((now) => this.draw(now));
    this.drawRequested = true;
  }

  draw(now) {
    this.drawRequested = false;
    this.playhead.tick(now, Number(byId("speed").value));
    const frame = frameOf(this.data.times, this.playhead.time);
    this.view.step?.tick(now);
    this.view.draw(frame);
    for (const chart of [...this.chosenCharts, ...this.fixedCharts]) {
      if (this.needsLayout) chart.layOut();
      chart.show(frame);
    }
    this.needsLayout = false;
    this.showInstant(frame);
    document.body.dataset.ready = "true";
    if (this.playhead.playing || this.view.step?.isUnderWay) this.requestDraw();
  }

  showInstant(frame) {
    const { time, duration } = this.playhead;
    const input = numberText(valueAt(this.data.inputs, frame), this.data.inputStep);
    const seconds = numberText(time, duration / TIME_READING_STEPS);
    byId("scrub").value = time / duration;
    byId("reading").textContent = `${input}${this.data.inputUnit} · ${seconds} s`;
  }
}

function chartClass(panel) {
  if (panel.polar) return PolarChart;
  return panel.lanes ? LaneChart : Chart;
}

// Unless the browser, or the control that has the focus, has its own use for the key.
function pressButtonOfKey(event) {
  const button = BUTTON_OF_KEY[event.key];
  if (!button || event.altKey || event.metaKey || event.target.matches("select")) return;
  if (button === "play" && event.target.matches("button, summary, [type=checkbox]")) return;
  event.preventDefault();
  byId(button).click();
}

readData().then((data) => new Page(data).open());
