// The camera. Its frames and projection are those of camera/projection.py. Lengths are in diagonals of the box that
// holds the whole motion, from the middle of that box, so all that is drawn lies within 0.5 of the origin.

const LEAST_ZOOM = 0.2;
const MOST_ZOOM = 200;
const DEPTH_SCALE = 0.7; // keeps the nearest part inside the clipping planes, after the division for perspective
const SHADOW_SCALE = 1.9; // makes the model nearly fill the shadow map
const SHADOW_LEAN = 0.8; // shadows fall from nearer the viewer than the key light, to stay close to their parts

class Camera {
  // `view` is a ViewData, and `front` the front view's axes.
  constructor(canvas, front, view) {
    const [right, up, towards] = front;
    this.canvas = canvas;
    this.front = { right, up, towards };
    this.goTo(view);
  }

  goTo(view) {
    this.view = { ...view };
    this.zoom = 1;
  }

  // In degrees.
  orbit(azimuth, elevation) {
    this.view.azimuth += azimuth;
    this.view.elevation = clamp(this.view.elevation + elevation, -90, 90);
  }

  // Carry the model so many CSS pixels across the canvas.
  pan(right, down) {
    const pixel = (2 * this.halfHeight()) / this.canvas.clientHeight;
    this.view.focus = added(this.view.focus, alongAxes([-right * pixel, down * pixel, 0], this.axes()));
  }

  zoomBy(factor) {
    this.zoom = clamp(this.zoom * factor, LEAST_ZOOM, MOST_ZOOM);
  }

  axes() {
    const a = (this.view.azimuth * Math.PI) / 180;
    const e = (this.view.elevation * Math.PI) / 180;
    const right = [Math.cos(a), 0, -Math.sin(a)];
    const towards = [Math.sin(a) * Math.cos(e), Math.sin(e), Math.cos(a) * Math.cos(e)];
    return {
      right: alongAxes(right, this.front),
      up: alongAxes(cross(towards, right), this.front),
      towards: alongAxes(towards, this.front),
    };
  }

  eye() {
    return added(this.view.focus, scaled(this.axes().towards, this.view.distance));
  }

  // Of the canvas, at the focus: enough to hold the view both ways.
  halfHeight() {
    const forWidth = (this.view.halfWidth * this.canvas.clientHeight) / this.canvas.clientWidth;
    return Math.max(this.view.halfHeight, forWidth) / this.zoom;
  }

  // From the world to WebGL's clip space. With (r, u, t) a point's place from the eye, h the half height and d the
  // distance:  x = r / (h aspect),  y = u / h,  z grows away from the viewer,  w = −t / d, or 1 if parallel.
  projection(aspect) {
    const { right, up, towards } = this.axes();
    const eye = this.eye();
    const fromEye = (axis) => [...axis, -dot(axis, eye)];
    const halfHeight = this.halfHeight();
    return matrixOfRows([
      scaled(fromEye(right), 1 / (halfHeight * aspect)),
      scaled(fromEye(up), 1 / halfHeight),
      [...scaled(towards, -DEPTH_SCALE), 0],
      this.view.parallel ? [0, 0, 0, 1] : scaled(fromEye(towards), -1 / this.view.distance),
    ]);
  }

  // The parallel projection in which the shadow map is drawn. `keyLight` is the direction towards that light.
  shadowProjection(keyLight) {
    const axes = this.axes();
    const towards = unit(added(keyLight, scaled(axes.towards, SHADOW_LEAN)));
    const right = unit(cross(axes.up, towards));
    const up = cross(towards, right);
    return matrixOfRows([
      [...scaled(right, SHADOW_SCALE), 0],
      [...scaled(up, SHADOW_SCALE), 0],
      [...scaled(towards, -SHADOW_SCALE), 0],
      [0, 0, 0, 1],
    ]);
  }
}
