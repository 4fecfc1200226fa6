// Moving the camera by mouse or touch. A drag orbits; with Shift, another button or two fingers, it pans.

const DEGREES_A_PIXEL = 0.4;
// The logarithm of the zoom for each unit that a wheel reports.
const ZOOM_A_PIXEL = 0.0015;
const ZOOM_A_LINE = 0.05;

function followGestures(canvas, camera, onChange) {
  const pointers = new Map(); // where each one that is down was last, by its id
  const placeOf = (event) => ({ x: event.clientX, y: event.clientY });
  const apart = (a, b) => 1 + Math.hypot(a.x - b.x, a.y - b.y); // never 0, since it divides

  function drag(event) {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = placeOf(event);
    pointers.set(event.pointerId, now);
    const right = now.x - before.x;
    const down = now.y - before.y;
    const otherFinger = [...pointers.values()].find((place) => place !== now);
    if (otherFinger || event.shiftKey || event.buttons > 1) camera.pan(right / pointers.size, down / pointers.size);
    else camera.orbit(-DEGREES_A_PIXEL * right, DEGREES_A_PIXEL * down);
    if (otherFinger) camera.zoomBy(apart(now, otherFinger) / apart(before, otherFinger));
    onChange();
  }

  function press(event) {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, placeOf(event));
  }

  function release(event) {
    pointers.delete(event.pointerId);
  }

  function scroll(event) {
    event.preventDefault();
    const rate = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? ZOOM_A_PIXEL : ZOOM_A_LINE;
    camera.zoomBy(Math.exp(-event.deltaY * rate));
    onChange();
  }

  canvas.onpointerdown = press;
  canvas.onpointermove = drag;
  canvas.onpointerup = release;
  canvas.onpointercancel = release;
  canvas.onwheel = scroll;
  canvas.oncontextmenu = (event) => event.preventDefault();
}
