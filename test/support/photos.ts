import { LIT } from "../../src/chips/picture.js";

const DEFAULTS = {
  width: 1280,
  height: 720,
  seed: 1,
  /** The share of the frame that the glass fills. */
  fill: 0.8,
  /** Degrees: about the lens, about the upright axis and about the level one. */
  turn: 3,
  yaw: 10,
  tilt: 8,
  /** Standard deviations, in pixels and in grey levels. */
  blur: 0.7,
  noise: 2.5,
  /** The share of the light that is lost from one side of the frame to the other. */
  unevenness: 0.35,
  contrast: 1,
  /** How much a clear dot shows against bare glass. */
  ghost: 0.05,
  /** Dots of bare glass around the dot area. */
  margin: 4,
  negative: false,
  /** Grey levels that a reflection adds at its centre. */
  glare: 0,
};

const [GLASS, INK, BEZEL, DESK] = [205, 45, 25, 110];
const TINT = [0.96, 1.05, 0.85];
const GAP = 0.05;
const SUBPIXELS = [0.125, 0.375, 0.625, 0.875].map((x, index) => [x, [0.625, 0.125, 0.875, 0.375][index]]);

export function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

function rotated(vector, from, to, degrees) {
  const [sine, cosine] = [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
  return vector
    .with(from, vector[from] * cosine - vector[to] * sine)
    .with(to, vector[from] * sine + vector[to] * cosine);
}

/** A pinhole camera that looks at the middle of the module. Lengths are in dots. */
function camera(picture, { width, height, fill, turn, yaw, tilt, margin }) {
  const posed = (vector) => rotated(rotated(rotated(vector, 0, 2, yaw), 1, 2, tilt), 0, 1, turn);
  const [right, down] = [posed([1, 0, 0]), posed([0, 1, 0])];
  const normal = cross(right, down);
  const range = 2.5 * Math.max(picture.width, picture.height);
  const outline = (border) =>
    [-1, 1, 1, -1].map((side, index) => {
      const [u, v] = [side * (picture.width / 2 + border), (index < 2 ? -1 : 1) * (picture.height / 2 + border)];
      const depth = range + u * right[2] + v * down[2];
      return [(u * right[0] + v * down[0]) / depth, (u * right[1] + v * down[1]) / depth];
    });
  const focal =
    fill / 2 / Math.max(...outline(margin).flatMap(([x, y]) => [Math.abs(x) / width, Math.abs(y) / height]));
  const alongRay = (axis, x, y) => axis[0] * (x - width / 2) + axis[1] * (y - height / 2) + axis[2] * focal;
  return {
    corners: outline(0).map(([x, y]) => ({ x: width / 2 + focal * x, y: height / 2 + focal * y })),
    trace(x, y) {
      const reach = (range * normal[2]) / alongRay(normal, x, y);
      return {
        u: reach * alongRay(right, x, y) - range * right[2] + picture.width / 2,
        v: reach * alongRay(down, x, y) - range * down[2] + picture.height / 2,
      };
    },
  };
}

function surface(picture, { margin, negative, contrast, ghost }, { u, v }) {
  const outside = Math.max(-u, -v, u - picture.width, v - picture.height);
  if (outside > margin) return outside > margin + 6 ? DESK : BEZEL;
  const isOnDot = outside < 0 && Math.abs((u % 1) - 0.5) < 0.5 - GAP && Math.abs((v % 1) - 0.5) < 0.5 - GAP;
  const isLit = isOnDot && picture.dots[Math.floor(v) * picture.width + Math.floor(u)] & LIT;
  const drive = isOnDot ? ghost + (isLit ? contrast * (1 - ghost) : 0) : 0;
  return negative ? INK + (GLASS - INK) * drive : GLASS + (INK - GLASS) * drive;
}

function blurred(values, stride, sigma) {
  if (sigma === 0) return values;
  const radius = Math.ceil(3 * sigma);
  const weights = Array.from({ length: 2 * radius + 1 }, (_, tap) => Math.exp(-((tap - radius) ** 2) / 2 / sigma ** 2));
  const total = weights.reduce((sum, weight) => sum + weight);
  const result = values.slice();
  for (let at = radius * stride; at < values.length - radius * stride; at++) {
    let sum = 0;
    for (let tap = 0; tap < weights.length; tap++) sum += weights[tap] * values[at + (tap - radius) * stride];
    result[at] = sum / total;
  }
  return result;
}

/** Ray-traces a module that shows the picture. The corners depend only on the options and the size of the glass. */
export function photograph(picture, options: Partial<typeof DEFAULTS> = {}) {
  const settings = { ...DEFAULTS, ...options };
  const { width, height, blur, noise, unevenness, glare } = settings;
  const { corners, trace } = camera(picture, settings);
  const sharp = new Float32Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (const at of SUBPIXELS) sharp[y * width + x] += surface(picture, settings, trace(x + at[0], y + at[1])) / 4;
    }
  }
  const soft = blurred(blurred(sharp, 1, blur), width, blur);
  const random = seededRandom(settings.seed);
  const rgba = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let at = 0; at < soft.length; at++) {
    const x = (at % width) / width;
    const y = at / width / height;
    const light = 1 - unevenness * (0.7 * x + 1.2 * (y - 0.5) ** 2);
    const reflection = glare && glare * Math.exp(-((x - 0.55) ** 2 + (((y - 0.5) * height) / width) ** 2) / 0.004);
    const grain = 2 * noise * (random() + random() + random() - 1.5);
    for (let colour = 0; colour < 3; colour++)
      rgba[at * 4 + colour] = soft[at] * light * TINT[colour] + reflection + grain;
  }
  return { image: { width, height, rgba }, corners };
}

/** A film for Chromium's --use-file-for-fake-video-capture, one frame an image. */
export function y4mOf(images) {
  const { width, height } = images[0];
  const frames = images.flatMap((image) => {
    if (image.width !== width || image.height !== height) throw new Error("All frames must have the same size.");
    const plane = (step, base, weights) => {
      const columns = Math.ceil(width / step);
      return Uint8Array.from({ length: columns * Math.ceil(height / step) }, (_, index) => {
        const at = (Math.floor(index / columns) * width + (index % columns)) * step * 4;
        return Math.round(base + dot(weights, [image.rgba[at], image.rgba[at + 1], image.rgba[at + 2]]));
      });
    };
    // BT.601, limited range.
    return [
      Buffer.from("FRAME\n"),
      plane(1, 16, [0.257, 0.504, 0.098]),
      plane(2, 128, [-0.148, -0.291, 0.439]),
      plane(2, 128, [0.439, -0.368, -0.071]),
    ];
  });
  return Buffer.concat([Buffer.from(`YUV4MPEG2 W${width} H${height} F10:1 Ip A1:1 C420\n`), ...frames]);
}
