/** The colours of the ground, each as 0xrrggbb. */
export interface Palette {
  /** Shallow, basic, deep and very deep water. */
  depths: [number, number, number, number];
  /** The water near land, and nearer still. */
  shoal: [number, number];
  /** The wet edge of the shore, and two shades of the rest. */
  shore: [number, number, number];
  /** The rim of what covers the land, and two shades of the rest. */
  inland: [number, number, number];
  /** Whether thin plates of ice float on the water, most thickly by the shore. */
  ice: boolean;
}

const rgb = (colour: number): string =>
  `(vec3(${colour >> 16}, ${(colour >> 8) & 255}, ${colour & 255}) / 255.0)`;

const ICE = `
  float plate = above(0.0, 0.62 - texture(uNoise, p / 19.0).b - (1.0 - smoothstep(0.0, 0.2, soft.b + (broad.r - 0.55) * 0.25)) * 0.5, uPixel);
  colour = mix(colour, vec3(0.84, 0.93, 0.97) + (fine.g - 0.5) * 0.1, plate * 0.72);`;

export const VERTEX = `
in vec2 aPosition;
out vec2 vWorld;
uniform vec4 uView;

void main() {
  vWorld = uView.xy + aPosition * vec2(uView.z, -uView.w);
  gl_Position = vec4(aPosition, 0.0, 1.0);
}`;

export const fragment = ({ depths, shoal, shore, inland, ice }: Palette): string => `precision highp float;
in vec2 vWorld;
out vec4 finalColor;
uniform sampler2D uMap;
uniform sampler2D uNoise;
uniform vec4 uGrid;
uniform vec4 uBounds;
uniform float uTile;
uniform float uTime;
uniform float uPixel;

// The coast keeps to the tiles' edges, and is rounded over this many u at their corners. That is little
// enough for a walker's feet to stay on drawn land, and for the smallest hull to stay on drawn water.
const float ROUNDING = 1.8;

vec3 mapAt(vec2 cell) {
  return texture(uMap, (cell + 0.5) / uGrid.zw).rgb;
}

float above(float edge, float value, float blur) {
  return smoothstep(edge - blur, edge + blur, value);
}

vec3 water(vec2 p, vec3 soft, vec3 broad, vec3 fine, float coast, float near) {
  float depth = soft.g;
  vec3 colour = mix(${rgb(depths[0])}, ${rgb(depths[1])}, smoothstep(0.22, 0.50, depth));
  colour = mix(colour, ${rgb(depths[2])}, smoothstep(0.53, 0.73, depth));
  colour = mix(colour, ${rgb(depths[3])}, smoothstep(0.78, 0.98, depth));
  colour = mix(colour, ${rgb(shoal[0])}, smoothstep(0.05, 0.62, soft.b) * 0.7);
  colour = mix(colour, ${rgb(shoal[1])}, above(0.24, soft.b + (fine.g - 0.5) * 0.12, 0.02) * 0.3);

  vec3 swell = texture(uNoise, p / vec2(23.0, 15.0) + uTime * vec2(0.008, 0.013)).rgb;
  vec3 ripple = texture(uNoise, (p + swell.rg * 2.2) / vec2(21.0, 15.0) - uTime * vec2(0.006, 0.002)).rgb;
  colour *= 0.93 + 0.08 * broad.r + 0.06 * swell.g;
  float net = smoothstep(0.72, 1.0, ripple.b) * smoothstep(0.3, 0.7, swell.r);
  colour += net * mix(0.11, 0.035, smoothstep(0.2, 0.7, depth));

  float crest = above(0.975, sin(p.y * 2.1 + sin(p.x * 2.6) * 0.28 + swell.g * 5.0 - uTime * 0.7), 0.025);
  colour += crest * smoothstep(0.62, 0.74, ripple.r) * smoothstep(0.2, 0.45, depth) * 0.2;
${ice ? ICE : ""}

  float roller = above(0.86, sin(near * 17.0 - uTime * 1.3 + broad.g * 9.0), 0.1);
  float foam = roller * smoothstep(0.03, 0.25, near) * smoothstep(0.3, 0.6, fine.r) * 0.6;
  float lap = 0.26 + 0.11 * sin(uTime * 1.3 + broad.g * 14.0) + 0.3 * (ripple.g - 0.5);
  return mix(colour, vec3(1.0), max(foam, above(-lap, coast, uPixel) * 0.88));
}

vec3 land(vec3 soft, vec3 broad, vec3 fine, float coast, float near) {
  vec3 sand = mix(${rgb(shore[1])}, ${rgb(shore[2])}, fine.g);
  sand = mix(${rgb(shore[0])}, sand, smoothstep(0.1, 0.6, coast + (fine.r - 0.5) * 0.4));
  float inland = min(soft.b, near - 0.08) + (fine.r - 0.5) * 0.14;
  vec3 grass = mix(${rgb(inland[1])}, ${rgb(inland[2])}, above(0.5, broad.g * 0.7 + fine.g * 0.3, 0.012));
  grass = mix(${rgb(inland[0])}, grass + (fine.r - 0.5) * 0.06, smoothstep(0.785, 0.81, inland));
  return mix(sand, grass, above(0.78, inland, uPixel * 0.12));
}

void main() {
  vec2 p = vWorld;
  vec3 broad = texture(uNoise, p / 67.0).rgb;
  vec3 fine = texture(uNoise, p / 17.0).rgb;
  vec2 cell = (p + (fine.rg - 0.5) * 0.42 - uGrid.xy) / uTile - 0.5;
  vec2 sharp = floor(cell) + clamp((fract(cell) - 0.5) * uTile / ROUNDING + 0.5, 0.0, 1.0);
  float coast = (mapAt(sharp).r - 0.5) * ROUNDING;
  float near = mapAt(cell).r;
  vec3 soft = mapAt(cell + (broad.rg - 0.5) * 0.6);

  float ashore = above(0.0, coast, uPixel);
  vec3 colour = vec3(0.0);
  if (ashore < 1.0) colour = water(p, soft, broad, fine, coast, near);
  if (ashore > 0.0) colour = mix(colour, land(soft, broad, fine, coast, near), ashore);

  vec2 past = max(uBounds.xy - p, p - uBounds.zw);
  float beyond = max(past.x, past.y);
  if (beyond > 0.0) {
    vec3 tape = mix(vec3(0.89, 0.33, 0.25), vec3(1.0), step(0.5, fract((p.x + p.y) / 3.0)));
    colour = mix(tape, colour * 0.55, above(0.25, beyond, uPixel));
  }
  finalColor = vec4(colour, 1.0);
}`;
