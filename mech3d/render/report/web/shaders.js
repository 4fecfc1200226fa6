// One program draws the faces, the edges and the shadow map. style/lighting.py has the lighting's formula.

const POSITION_SLOT = 0;
const NORMAL_SLOT = 1;

const VERTEX_SHADER = `#version 300 es
layout(location = ${POSITION_SLOT}) in vec3 packedPosition; // from 0 to 1 across the body's box
layout(location = ${NORMAL_SLOT}) in vec3 packedNormal;
uniform vec3 low, span; // that box
uniform vec3 stretch; // along the body's own axes, as a spring is stretched
uniform vec4 rotation; // a unit quaternion
uniform vec3 translation;
uniform mat4 projection, shadowProjection;
out vec3 normal, position, inShadowMap;

// The shadow map is read this far off the surface, or it would shade itself in stripes.
const float SHADOW_OFFSET = 0.003;

vec3 rotated(vec3 v) {
  return v + 2.0 * cross(rotation.xyz, cross(rotation.xyz, v) + rotation.w * v);
}

void main() {
  position = rotated(stretch * (low + span * packedPosition)) + translation;
  normal = rotated(packedNormal / stretch);
  inShadowMap = (shadowProjection * vec4(position + SHADOW_OFFSET * normal, 1.0)).xyz * 0.5 + 0.5;
  gl_Position = projection * vec4(position, 1.0);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
const int LIGHTS = 3;
uniform vec4 lights[LIGHTS]; // the direction towards each, and its strength; the key light is first
uniform highp sampler2DShadow shadowMap;
uniform vec4 colour;
uniform vec3 eye;
uniform vec2 gloss; // strength and exponent
uniform float ambient; // 1 for what is not lit
in vec3 normal, position, inShadowMap;
out vec4 pixel;

// A shadow's edge is softened by reading the map at several taps, on a spiral.
const int TAPS = 8;
const float TAP_SPACING = 0.0005; // about a texel
const float GOLDEN_ANGLE = 2.4;
const float DEPTH_BIAS = 0.0015;
const float DEEPEST_SHADOW = 0.4; // the share of the key light that it takes

float keyLightShare() {
  float lit = 0.0;
  for (int tap = 0; tap < TAPS; tap++) {
    float angle = GOLDEN_ANGLE * float(tap);
    vec2 offset = TAP_SPACING * sqrt(float(tap) + 0.5) * vec2(cos(angle), sin(angle));
    lit += texture(shadowMap, inShadowMap + vec3(offset, -DEPTH_BIAS)) / float(TAPS);
  }
  return 1.0 - DEEPEST_SHADOW + DEEPEST_SHADOW * lit;
}

void main() {
  if (ambient >= 1.0) {
    pixel = colour;
    return;
  }
  vec3 n = normalize(normal);
  vec3 toEye = normalize(eye - position);
  float keyShare = keyLightShare();
  vec3 sum = ambient * colour.rgb;
  for (int i = 0; i < LIGHTS; i++) {
    vec3 toLight = lights[i].xyz;
    float strength = lights[i].w * (i == 0 ? keyShare : 1.0);
    float facing = max(dot(n, toLight), 0.0);
    float mirrored = max(dot(toEye, reflect(-toLight, n)), 1e-6); // pow is not defined at 0
    float highlight = sign(facing) * gloss.x * pow(mirrored, gloss.y);
    sum += strength * (facing * colour.rgb + highlight);
  }
  pixel = vec4(sum, colour.a);
}`;

function linkProgram(gl) {
  const program = gl.createProgram();

  function attach(kind, source) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }

  attach(gl.VERTEX_SHADER, VERTEX_SHADER);
  attach(gl.FRAGMENT_SHADER, FRAGMENT_SHADER);
  gl.linkProgram(program);
  return program;
}
