// The one program that draws everything. Its `mode` says what it is drawing.

import { FLAG_PLAIN, FLAG_SELECTED } from './batches.js'

export const Mode = { surface: 0, drawing: 1, edge: 2, stroke: 3, cap: 4, ghost: 5, grid: 6, pick: 7 }

export const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 vertexColor;
layout(location = 2) in mat3x4 placement;
layout(location = 5) in vec4 instanceColor;
layout(location = 6) in vec4 nodeAndFlags;
uniform mat4 view, projection;
uniform vec4 plane, capDepth;
uniform float pixelRatio;
out vec3 seen;
out vec4 color;
out float beyondPlane;
flat out vec4 identity;

void main() {
  vec4 world = vec4(vec4(position, 1) * placement, 1);
  seen = (view * world).xyz;
  color = vertexColor * instanceColor;
  beyondPlane = dot(plane, world);
  identity = nodeAndFlags;
  gl_Position = projection * vec4(seen, 1);
  // For a cap, each face keeps its place in the picture, and gets the depth of the section plane there.
  if (capDepth.z != 0.0) gl_Position.z = dot(capDepth.xyw, gl_Position.xyw);
  gl_PointSize = 3.0 * pixelRatio;
}`

export const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform int mode;
uniform vec3 ink, accent;
uniform float pixelRatio;
in vec3 seen;
in vec4 color;
in float beyondPlane;
flat in vec4 identity;
out vec4 pixel;

float brightness(vec3 rgb) {
  return dot(rgb, vec3(0.3, 0.59, 0.11));
}

void main() {
  // Faces are flat, as in OpenSCAD, so their normals follow from the positions of neighbouring pixels.
  vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
  if (beyondPlane > 0.0) discard;
  if (mode == ${Mode.pick}) {
    pixel = vec4(identity.xyz / 255.0, 1);
    return;
  }

  int flags = int(identity.w);
  bool isSelected = (flags & ${FLAG_SELECTED}) != 0;
  vec3 rgb = isSelected ? mix(color.rgb, accent, 0.75) : color.rgb;
  float alpha = isSelected ? max(color.a, 0.6) : color.a;
  if (mode == ${Mode.surface}) {
    float key = max(dot(normal, vec3(-0.36, 0.6, 0.71)), 0.0);
    float fill = max(dot(normal, vec3(0.8, -0.2, 0.56)), 0.0);
    rgb = rgb * (0.42 + 0.54 * key + 0.26 * fill) + 0.09 * key * (1.0 - rgb);
  } else if (mode == ${Mode.edge}) {
    rgb = brightness(rgb) < 0.2 ? rgb + 0.35 : rgb * 0.25;
    alpha = min(0.35 + alpha, 1.0);
  } else if (mode == ${Mode.stroke}) {
    // A black line on a dark page, or a white one on a light page, would not show.
    bool isLost = abs(brightness(rgb) - brightness(ink)) > 0.72;
    rgb = isSelected ? accent : isLost || (flags & ${FLAG_PLAIN}) != 0 ? ink : rgb;
  } else if (mode == ${Mode.cap}) {
    bool isHatch = mod((gl_FragCoord.x + gl_FragCoord.y) / pixelRatio, 8.0) < 1.5;
    rgb = isHatch ? (brightness(rgb) < 0.2 ? rgb + 0.3 : rgb * 0.6) : rgb;
  } else if (mode == ${Mode.ghost}) {
    rgb = accent;
    alpha = 0.22;
  } else if (mode == ${Mode.grid}) {
    rgb = ink;
    alpha *= 0.22;
  }
  pixel = vec4(rgb * alpha, alpha);
}`
