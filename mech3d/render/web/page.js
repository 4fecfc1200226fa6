// Ties the model, the plots and the tables to one instant of the run.

function start(data) {
  const byId = (id) => document.getElementById(id);
  const { times, inputs } = data;
  const duration = times[times.length - 1];
  const rows = [...document.querySelectorAll("tr[data-time]")];
  let [time, direction, playing, pending, lastTick] = [0, 1, false, false, null];
  let [chosenCharts, stale] = [[], true];

  function redraw() {
    if (!pending) requestAnimationFrame(tick);
    pending = true;
  }

  function tick(now) {
    pending = false;
    if (playing) advance(Math.min(0.25, (now - (lastTick ?? now)) / 1000));
    lastTick = playing ? now : null;
    const frame = frameAt(times, time);
    view.draw(frame);
    for (const chart of [...chosenCharts, ...fixedCharts]) {
      if (stale) chart.layOut();
      chart.show(frame);
    }
    stale = false;
    byId("scrub").value = time / duration;
    const input = rounded(between(inputs, 1, frame)[0], data.inputStep);
    byId("reading").textContent = `${input}${data.inputUnit} · ${rounded(time, duration / 1000)} s`;
    document.body.dataset.ready = "true";
    if (playing) redraw();
  }

  // A run that does not end where it starts goes out and back.
  function advance(seconds) {
    time += (direction * seconds * duration * Number(byId("speed").value)) / data.seconds;
    if (data.periodic) time %= duration;
    else if (time > duration || time < 0) [time, direction] = [Math.min(duration, Math.max(0, time)), -direction];
  }

  function play(on) {
    playing = on;
    setAll(byId("play"), { "aria-pressed": on }).textContent = on ? "Pause" : "Play";
    redraw();
  }

  function seek(to) {
    time = Math.min(duration, Math.max(0, to));
    play(false);
  }

  function mark(row) {
    const chosen = row.getAttribute("aria-selected") !== "true";
    for (const each of rows) each.setAttribute("aria-selected", chosen && each === row);
    view.marked = chosen ? JSON.parse(row.dataset.parts) : [];
    seek(Number(row.dataset.time));
  }

  const chartsOf = (parent, panels) =>
    panels.map((panel) => new Chart(parent, panel, (frame) => seek(between(times, 1, frame)[0])));

  function choose(subject) {
    byId("chosen").replaceChildren();
    [chosenCharts, stale] = [chartsOf(byId("chosen"), subject.panels), true];
    redraw();
  }

  const view = new ModelView(byId("model"), data.model, redraw);
  const fixedCharts = [...chartsOf(byId("common"), data.common), ...chartsOf(byId("design"), data.design)];
  byId("no-webgl").hidden = Boolean(view.gl);
  for (const [name, camera] of Object.entries(data.model.views)) {
    append(byId("views"), "button", { type: "button" }, name === "auto" ? "home" : name).onclick = () => view.look(camera);
  }
  for (const subject of data.subjects) append(byId("subject"), "option", {}, subject.name);
  byId("subject").onchange = (event) => choose(data.subjects[event.target.selectedIndex]);
  byId("play").onclick = () => play(!playing);
  byId("back").onclick = () => seek(time - duration / data.steps);
  byId("forward").onclick = () => seek(time + duration / data.steps);
  byId("scrub").oninput = (event) => seek(Number(event.target.value) * duration);
  byId("traces").onchange = (event) => ((view.traces = event.target.checked), redraw());
  for (const row of rows) {
    row.onclick = () => mark(row);
    row.onkeydown = (event) => event.key === "Enter" && mark(row);
  }
  document.onkeydown = (event) => {
    const button = { " ": "play", ArrowLeft: "back", ArrowRight: "forward" }[event.key];
    if (!button || event.altKey || event.metaKey || event.target.matches("select")) return;
    if (button === "play" && event.target.matches("button, summary, [type=checkbox]")) return;
    event.preventDefault();
    byId(button).click();
  };
  new ResizeObserver(() => ((stale = true), redraw())).observe(byId("model"));
  if (data.subjects.length) choose(data.subjects[0]);
  const worst = rows.find((row) => row.classList.contains("collision"));
  if (worst) mark(worst);
  else play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
}

readData().then(start);
