// The moving model, in plain WebGL 2, lit as the films are. report/model_data.py describes its bodies and tracks.
// A picture takes two passes: the depth of the opaque parts as the key light sees them, and then the colours.

const SHADOW_MAP_SIDE = 2048;
const FAINT_OPACITY = 0.25;
const UNLIT = 1; // as the shader's `ambient`
const QUATERNION_LENGTH = 4;
const POSE_LENGTH = QUATERNION_LENGTH + 3;

// "#rrggbb" as three numbers from 0 to 1.
function rgbOf(hex) {
  return [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16) / 255);
}

function uploadMesh(gl, body) {
  function upload(target, values) {
    gl.bindBuffer(target, gl.createBuffer());
    gl.bufferData(target, values, gl.STATIC_DRAW);
  }

  function uploadVectors(slot, values, type) {
    const normalized = true; // whole numbers are read as shares of their type's range
    upload(gl.ARRAY_BUFFER, values);
    gl.enableVertexAttribArray(slot);
    gl.vertexAttribPointer(slot, 3, type, normalized, 0, 0);
  }

  const mesh = gl.createVertexArray();
  gl.bindVertexArray(mesh);
  uploadVectors(POSITION_SLOT, body.vertices, gl.UNSIGNED_SHORT);
  uploadVectors(NORMAL_SLOT, body.normals, gl.BYTE);
  upload(gl.ELEMENT_ARRAY_BUFFER, body.indices);
  return mesh;
}

function depthTexture(gl, side) {
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texStorage2D(gl.TEXTURE_2D, 1, gl.DEPTH_COMPONENT16, side, side);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
  return texture;
}

class ModelView {
  constructor(canvas, model, onChange) {
    this.canvas = canvas;
    this.model = model;
    this.marked = []; // names of parts
    this.step = null; // of the assembly, while one is shown
    this.showsTraces = true;
    this.camera = new Camera(canvas, model.front, model.views.auto);
    followGestures(canvas, this.camera, onChange);

    this.gl = canvas.getContext("webgl2", { antialias: true });
    if (this.gl) this.load();
    // A laptop that sleeps, or a notebook with many results, takes the context away for a while.
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      this.load();
      onChange();
    });
  }

  load() {
    const gl = this.gl;
    this.program = linkProgram(gl);
    this.uniforms = {};
    gl.useProgram(this.program);
    this.meshes = new Map(this.model.bodies.map((body) => [body, uploadMesh(gl, body)]));

    this.shadowMap = depthTexture(gl, SHADOW_MAP_SIDE);
    this.blankMap = depthTexture(gl, 1); // stands in for it while it is drawn, when it may not be read
    this.shadowTarget = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.shadowTarget);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.TEXTURE_2D, this.shadowMap, 0);

    for (const feature of [gl.DEPTH_TEST, gl.CULL_FACE, gl.POLYGON_OFFSET_FILL, gl.BLEND]) gl.enable(feature);
    gl.polygonOffset(1, 1); // faces stand back a little, so that their edges show
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  }

  uniform(name) {
    this.uniforms[name] ??= this.gl.getUniformLocation(this.program, name);
    return this.uniforms[name];
  }

  draw(frame) {
    if (!this.gl || !this.canvas.clientWidth || !this.canvas.clientHeight) return;
    this.fitCanvas();
    const axes = this.camera.axes();
    const lights = this.model.lights.map(([direction, strength]) => ({
      direction: unit(alongAxes(direction, axes)),
      strength,
    }));
    const shown = this.model.bodies.filter((body) => this.isShown(body));
    const [keyLight] = lights;
    this.drawShadowMap(shown, frame, keyLight);
    this.drawColours(shown, frame, lights);
  }

  // Give it a pixel for each of the screen's. Setting its size makes its buffers anew, so only do so on a change.
  fitCanvas() {
    const canvas = this.canvas;
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round(canvas.clientHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  }

  drawShadowMap(bodies, frame, keyLight) {
    const projection = this.camera.shadowProjection(keyLight.direction);
    this.gl.uniformMatrix4fv(this.uniform("shadowProjection"), false, projection);
    this.beginPass(this.shadowTarget, SHADOW_MAP_SIDE, SHADOW_MAP_SIDE, this.blankMap, projection);
    for (const body of bodies) {
      if (body.trace || this.isFaint(body)) continue;
      this.select(body, frame);
      this.drawFaces(body, [0, 0, 0], 1, UNLIT);
    }
  }

  drawColours(bodies, frame, lights) {
    const gl = this.gl;
    const { width, height } = this.canvas;
    this.beginPass(null, width, height, this.shadowMap, this.camera.projection(width / height));
    gl.uniform3fv(this.uniform("eye"), this.camera.eye());
    gl.uniform4fv(this.uniform("lights"), lights.flatMap((light) => [...light.direction, light.strength]));
    for (const body of bodies) {
      if (!this.isFaint(body)) this.drawBody(body, frame, 1);
    }
    gl.depthMask(false); // faint parts come last, and hide nothing
    for (const body of bodies) {
      if (this.isFaint(body)) this.drawBody(body, frame, FAINT_OPACITY);
    }
    gl.depthMask(true);
  }

  isShown(body) {
    if (this.step) return this.step.shows(body.name);
    return this.showsTraces || !body.trace;
  }

  // A part other than the marked ones, while there are some.
  isUnmarked(body) {
    return this.marked.length > 0 && !body.trace && !this.marked.includes(body.name);
  }

  isFaint(body) {
    return body.glass || this.isUnmarked(body) || Boolean(this.step?.isEarlier(body.name));
  }

  colourOf(body) {
    if (this.marked.includes(body.name)) return this.model.markedColour;
    return this.isUnmarked(body) ? this.model.unmarkedColour : body.colour;
  }

  // A `target` of null is the canvas.
  beginPass(target, width, height, shadowMap, projection) {
    const gl = this.gl;
    gl.bindTexture(gl.TEXTURE_2D, shadowMap);
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix4fv(this.uniform("projection"), false, projection);
  }

  drawBody(body, frame, opacity) {
    const rgb = rgbOf(this.colourOf(body));
    this.select(body, frame);
    this.drawFaces(body, rgb, opacity, body.trace ? UNLIT : this.model.ambient);
    this.drawEdges(body, scaled(rgb, this.model.edgeShade), opacity);
  }

  // Make the body's mesh, in its pose at `frame`, the one that is drawn next.
  select(body, frame) {
    const gl = this.gl;
    const pose = rowAt(this.model.tracks[body.track], POSE_LENGTH, frame);
    gl.bindVertexArray(this.meshes.get(body));
    gl.uniform4fv(this.uniform("rotation"), unit(pose.slice(0, QUATERNION_LENGTH)));
    const offset = this.step?.offsetOf(body.name) ?? [0, 0, 0];
    gl.uniform3fv(this.uniform("translation"), added(pose.slice(QUATERNION_LENGTH), offset));
    gl.uniform3f(this.uniform("stretch"), 1, 1, body.stretch ? valueAt(body.stretch, frame) : 1);
    gl.uniform3fv(this.uniform("low"), body.low);
    gl.uniform3fv(this.uniform("span"), body.span);
    gl.uniform2fv(this.uniform("gloss"), body.gloss);
  }

  drawFaces(body, rgb, opacity, ambient) {
    this.setPaint(rgb, opacity, ambient);
    this.drawIndices(body, this.gl.TRIANGLES, 0, body.corners);
  }

  drawEdges(body, rgb, opacity) {
    this.setPaint(rgb, opacity, UNLIT);
    this.drawIndices(body, this.gl.LINES, body.corners, body.indices.length);
  }

  setPaint(rgb, opacity, ambient) {
    this.gl.uniform4fv(this.uniform("colour"), [...rgb, opacity]);
    this.gl.uniform1f(this.uniform("ambient"), ambient);
  }

  drawIndices(body, primitive, start, end) {
    const gl = this.gl;
    const type = body.indices instanceof Uint16Array ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT;
    gl.drawElements(primitive, end - start, type, start * body.indices.BYTES_PER_ELEMENT);
  }
}
