// Drawing on a canvas in CSS pixels, with the style sheet's colours.

const knownColours = new Map();
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => knownColours.clear());

export function colour(name) {
  if (!knownColours.has(name)) {
    knownColours.set(name, getComputedStyle(document.body).getPropertyValue(`--${name}`));
  }
  return knownColours.get(name);
}

/** Clears a canvas, at the screen's resolution, and draws on it. */
export class Pen {
  constructor(canvas) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    const [width, height] = [this.width, this.height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.context = canvas.getContext("2d");
    this.context.reset();
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.font = `11px ${colour("font")}`;
    this.context.textBaseline = "middle";
    this.context.lineJoin = "round";
  }

  /** Through [x, y] points. A null lifts the pen. */
  line(points, style) {
    this.context.beginPath();
    let isDown = false;
    for (const point of points) {
      if (point && isDown) this.context.lineTo(point[0], point[1]);
      else if (point) this.context.moveTo(point[0], point[1]);
      isDown = Boolean(point);
    }
    this.#paint(style);
  }

  polygon(points, style) {
    if (points.length) this.line([...points, points[0]], style);
  }

  box(x, y, width, height, style) {
    this.context.beginPath();
    this.context.roundRect(x, y, width, height, style.round ?? 0);
    this.#paint(style);
  }

  /** As one shape, so that overlaps are no darker. */
  circles(centres, radius, style) {
    this.context.beginPath();
    for (const [x, y] of centres) {
      this.context.moveTo(x + radius, y);
      this.context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    this.#paint(style);
  }

  circle(centre, radius, style) {
    this.circles([centre], radius, style);
  }

  upright(x, style) {
    this.line(
      [
        [x, 0],
        [x, this.height],
      ],
      style,
    );
  }

  /** Shortened to the room that it has, or left out if that is too little. */
  text(text, x, y, { ink = "muted", align = "left", room = Infinity } = {}) {
    const share = room / this.measure(text);
    const length = share >= 1 ? text.length : Math.floor(text.length * share) - 2;
    if (length < Math.min(4, text.length)) return;
    this.context.fillStyle = colour(ink);
    this.context.textAlign = align;
    this.context.fillText(length < text.length ? `${text.slice(0, length)}…` : text, x, y);
  }

  measure(text) {
    return this.context.measureText(text).width;
  }

  #paint({ fill, stroke, width = 1, dash = [], alpha = 1 }) {
    const { context } = this;
    if (fill) {
      context.globalAlpha = alpha;
      context.fillStyle = colour(fill);
      context.fill();
    }
    if (stroke) {
      context.globalAlpha = fill ? 1 : alpha;
      context.strokeStyle = colour(stroke);
      context.lineWidth = width;
      context.setLineDash(dash);
      context.stroke();
    }
    context.globalAlpha = 1;
  }
}

/** Round values between two bounds, about `count` of them at most. */
export function ticks(low, high, count) {
  const rough = (high - low) / Math.max(1, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}
