// The moving model, in plain WebGL 2, lit as the films are.

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 packedPosition;
layout(location = 1) in vec3 packedNormal;
uniform vec3 low, span, shift;
uniform vec4 turn;
uniform mat4 lens, sunLens;
out vec3 normal, place, underSun;
vec3 turned(vec3 v) { return v + 2.0 * cross(turn.xyz, cross(turn.xyz, v) + turn.w * v); }
void main() {
  place = turned(low + span * packedPosition) + shift;
  normal = turned(packedNormal);
  // Looked up a little off the surface, or it would shade itself in stripes.
  underSun = (sunLens * vec4(place + 0.003 * normal, 1.0)).xyz * 0.5 + 0.5;
  gl_Position = lens * vec4(place, 1.0);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform highp sampler2DShadow shadows;
uniform vec4 colour, lights[3];
uniform vec3 eye;
uniform vec2 gloss;
uniform float ambient;
in vec3 normal, place, underSun;
out vec4 pixel;
void main() {
  if (ambient >= 1.0) { pixel = colour; return; }
  float sun = 0.0;
  for (int tap = 0; tap < 8; tap++) {
    vec2 offset = 0.0005 * sqrt(float(tap) + 0.5) * vec2(cos(2.4 * float(tap)), sin(2.4 * float(tap)));
    sun += texture(shadows, underSun + vec3(offset, -0.0015)) / 8.0;
  }
  vec3 n = normalize(normal), view = normalize(eye - place), sum = ambient * colour.rgb;
  for (int i = 0; i < 3; i++) {
    float facing = max(dot(n, lights[i].xyz), 0.0);
    float shine = sign(facing) * gloss.x * pow(max(dot(view, reflect(-lights[i].xyz, n)), 1e-6), gloss.y);
    sum += lights[i].w * (i == 0 ? 0.6 + 0.4 * sun : 1.0) * (facing * colour.rgb + shine);
  }
  pixel = vec4(sum, colour.a);
}`;

const SHADOW_SIDE = 2048;
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const scaled = (a, factor) => a.map((value) => value * factor);
const added = (a, b) => a.map((value, i) => value + b[i]);
const unit = (a) => scaled(a, 1 / Math.hypot(...a));
const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const combined = (weights, axes) => axes.map((axis, i) => scaled(axis, weights[i])).reduce(added);
const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);
const byColumns = (rows) => [0, 1, 2, 3].flatMap((column) => rows.map((row) => row[column]));

// Lengths are in diagonals of the box that holds the whole motion, and the origin is the middle of that box.
class ModelView {
  constructor(canvas, model, changed) {
    Object.assign(this, { canvas, model, changed, marked: [], traces: true });
    this.gl = canvas.getContext("webgl2", { antialias: true });
    this.look(model.views.auto);
    this.listen();
    if (this.gl) this.load();
  }

  load() {
    const gl = this.gl;
    const program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    const places = {};
    this.uniform = (name) => (places[name] ??= gl.getUniformLocation(program, name));
    for (const body of this.model.bodies) {
      gl.bindVertexArray((body.arrays = gl.createVertexArray()));
      [[body.vertices, gl.UNSIGNED_SHORT], [body.normals, gl.BYTE]].forEach(([values, type], slot) => {
        gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
        gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
        gl.enableVertexAttribArray(slot);
        gl.vertexAttribPointer(slot, 3, type, true, 0, 0);
      });
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, body.indices, gl.STATIC_DRAW);
    }
    [this.shadows, this.noShadows] = [SHADOW_SIDE, 1].map((side) => {
      const texture = gl.createTexture();
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texStorage2D(gl.TEXTURE_2D, 1, gl.DEPTH_COMPONENT16, side, side);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
      return texture;
    });
    gl.bindFramebuffer(gl.FRAMEBUFFER, (this.sunView = gl.createFramebuffer()));
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.TEXTURE_2D, this.shadows, 0);
    [gl.DEPTH_TEST, gl.CULL_FACE, gl.POLYGON_OFFSET_FILL, gl.BLEND].forEach((feature) => gl.enable(feature));
    gl.polygonOffset(1, 1);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  }

  // Go to a view that frames the whole motion.
  look(view) {
    this.camera = { ...view, zoom: 1 };
    this.changed();
  }

  // Right, up and towards the viewer.
  axes() {
    const [a, e] = scaled([this.camera.azimuth, this.camera.elevation], Math.PI / 180);
    const right = [Math.cos(a), 0, -Math.sin(a)];
    const towards = [Math.sin(a) * Math.cos(e), Math.sin(e), Math.cos(a) * Math.cos(e)];
    return [right, cross(towards, right), towards].map((axis) => combined(axis, this.model.front));
  }

  halfHeight() {
    const { halfWidth, halfHeight, zoom } = this.camera;
    return Math.max(halfHeight, (halfWidth * this.canvas.clientHeight) / this.canvas.clientWidth) / zoom;
  }

  listen() {
    const canvas = this.canvas;
    const fingers = new Map();
    const zoom = (factor) => (this.camera.zoom = Math.min(200, Math.max(0.2, this.camera.zoom * factor)));
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      fingers.set(event.pointerId, [event.clientX, event.clientY]);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
    canvas.onpointermove = (event) => {
      const before = fingers.get(event.pointerId);
      if (!before) return;
      const now = [event.clientX, event.clientY];
      const [dx, dy] = added(now, scaled(before, -1));
      fingers.set(event.pointerId, now);
      const other = [...fingers.values()].find((finger) => finger !== now);
      if (other || event.shiftKey || event.buttons > 1) {
        const step = (2 * this.halfHeight()) / canvas.clientHeight / fingers.size;
        this.camera.focus = added(this.camera.focus, combined([-dx * step, dy * step, 0], this.axes()));
        const apart = (finger) => 1 + Math.hypot(finger[0] - other[0], finger[1] - other[1]);
        if (other) zoom(apart(now) / apart(before));
      } else {
        this.camera.azimuth -= 0.4 * dx;
        this.camera.elevation = Math.min(90, Math.max(-90, this.camera.elevation + 0.4 * dy));
      }
      this.changed();
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)));
      this.changed();
    };
    canvas.oncontextmenu = (event) => event.preventDefault();
    // A laptop that sleeps, or a notebook with many results, takes the context away for a while.
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => (this.load(), this.changed()));
  }

  // `frame` may lie between two whole ones.
  draw(frame) {
    const { gl, canvas, model, camera } = this;
    if (!gl || !canvas.clientWidth || !canvas.clientHeight) return;
    const [width, height] = scaled([canvas.clientWidth, canvas.clientHeight], devicePixelRatio).map(Math.round);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const axes = this.axes();
    const lights = model.lights.map(([towards, strength]) => [...unit(combined(towards, axes)), strength]);
    const shown = model.bodies.filter((body) => this.traces || !body.trace);
    const isMarked = (body) => this.marked.includes(body.name);
    const isFaint = (body) => body.glass || (this.marked.length > 0 && !body.trace && !isMarked(body));
    const colourOf = (body) =>
      channels(isMarked(body) ? model.markedColour : this.marked.length && !body.trace ? model.unmarkedColour : body.colour);
    const solid = shown.filter((body) => !isFaint(body));

    // Shadows fall from nearer the viewer than the key light stands, so that they stay close to their parts.
    const sun = unit(added(lights[0].slice(0, 3), scaled(axes[2], 0.8)));
    const sunRight = unit(cross(axes[1], sun));
    const sunRows = [sunRight, cross(sun, sunRight), scaled(sun, -1)].map((axis) => [...scaled(axis, 1.9), 0]);
    const sunLens = byColumns([...sunRows, [0, 0, 0, 1]]);
    gl.uniformMatrix4fv(this.uniform("sunLens"), false, sunLens);
    this.begin(this.sunView, SHADOW_SIDE, SHADOW_SIDE, this.noShadows, sunLens);
    for (const body of solid) if (!body.trace) this.paint(body, frame, [0, 0, 0, 1], 1, false);

    const eye = added(camera.focus, scaled(axes[2], camera.distance));
    const [right, up, back] = axes.map((axis) => [...axis, -dot(axis, eye)]);
    const divisor = camera.parallel ? [0, 0, 0, 1] : scaled(back, -1 / camera.distance);
    const depth = scaled([...axes[2], 0], -0.7);
    const half = this.halfHeight();
    const lens = byColumns([scaled(right, height / width / half), scaled(up, 1 / half), depth, divisor]);
    this.begin(null, width, height, this.shadows, lens);
    gl.uniform3fv(this.uniform("eye"), eye);
    gl.uniform4fv(this.uniform("lights"), lights.flat());
    for (const body of solid) this.paint(body, frame, [...colourOf(body), 1], body.trace ? 1 : model.ambient, true);
    gl.depthMask(false);
    for (const body of shown.filter(isFaint)) this.paint(body, frame, [...colourOf(body), 0.25], model.ambient, true);
    gl.depthMask(true);
  }

  begin(target, width, height, shadows, lens) {
    const gl = this.gl;
    gl.bindTexture(gl.TEXTURE_2D, shadows);
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix4fv(this.uniform("lens"), false, lens);
  }

  paint(body, frame, colour, ambient, withEdges) {
    const gl = this.gl;
    const pose = between(this.model.tracks[body.track], 7, frame);
    gl.bindVertexArray(body.arrays);
    gl.uniform4fv(this.uniform("turn"), unit(pose.slice(0, 4)));
    gl.uniform3fv(this.uniform("shift"), pose.slice(4));
    gl.uniform3fv(this.uniform("low"), body.low);
    gl.uniform3fv(this.uniform("span"), body.span);
    gl.uniform2fv(this.uniform("gloss"), body.gloss);
    gl.uniform4fv(this.uniform("colour"), colour);
    gl.uniform1f(this.uniform("ambient"), ambient);
    const bytes = body.indices.BYTES_PER_ELEMENT;
    const type = bytes === 2 ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT;
    gl.drawElements(gl.TRIANGLES, body.corners, type, 0);
    if (!withEdges) return;
    gl.uniform4fv(this.uniform("colour"), [...scaled(colour.slice(0, 3), this.model.edgeShade), colour[3]]);
    gl.uniform1f(this.uniform("ambient"), 1);
    gl.drawElements(gl.LINES, body.indices.length - body.corners, type, body.corners * bytes);
  }
}
