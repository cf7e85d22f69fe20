// Draws LEDs where they hang. It knows nothing of the controller: give it places, then colours.

import { h } from "./dom.js";

// In CSS pixels. The least keeps a dense strip visible as a line.
const DOT = { least: 2.5, most: 16 };
const FILL = 0.84;
// Squares are quicker to draw than circles.
const MOST_CIRCLES = 4000;
const MARGIN = 14;
const GLOWS = [{ blur: 5, strength: 0.5 }, { blur: 18, strength: 0.75 }];
// Dark LEDs are lifted to this grey, so that the rig's shape shows. Brighter ones are exact.
const UNLIT = 44;

/** Colours as the API sends them. */
export const fromBase64 = (text) => Uint8Array.from(atob(text ?? ""), (letter) => letter.charCodeAt(0));

/**
 * A canvas as wide as its parent and as high as the places need, unless a style gives it a height.
 *   place(points)   `[[x, y], …]` in any unit, with y down
 *   draw(colours)   R, G, B from 0 to 255 for each point, in one flat array
 *   pick(wanted)    fades the points for whose index `wanted` is false; without it, none
 *   at(event)       the index of the point under a pointer, or -1
 * Without a label it is decoration, which a screen reader passes over.
 */
export function ledMap(label) {
  const canvas = h("canvas", { class: "led-map", role: label && "img", "aria-label": label, "aria-hidden": !label && "true" });
  const pen = canvas.getContext("2d");
  const glows = GLOWS.map((glow) => ({ ...glow, small: h("canvas") }));
  let points = [];
  let colours = [];
  let dots = [];
  let box, wanted;

  function place(next) {
    points = next;
    box = boxOf(points);
    canvas.style.setProperty("--shape", Math.min(6, Math.max(0.6, box.width / box.height || 6)));
    fit();
  }

  function fit() {
    const { clientWidth: width, clientHeight: height } = canvas;
    dots = width && box ? dotsOf(points, box, width, height) : [];
    if (!width) return;
    Object.assign(canvas, { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) });
    for (const { small, blur } of glows) Object.assign(small, { width: Math.ceil(width / blur), height: Math.ceil(height / blur) });
    draw();
  }

  function draw(next = colours) {
    colours = next;
    pen.clearRect(0, 0, canvas.width, canvas.height);
    if (!dots.length || !canvas.height) return;
    pen.save();
    pen.scale(devicePixelRatio, devicePixelRatio);
    dots.forEach(({ x, y, size }, index) => {
      const [red, green, blue] = [colours[3 * index] ?? 0, colours[3 * index + 1] ?? 0, colours[3 * index + 2] ?? 0];
      const lift = Math.max(0, UNLIT - Math.max(red, green, blue));
      pen.fillStyle = `rgb(${red + lift},${green + lift},${blue + lift})`;
      pen.globalAlpha = !wanted || wanted(index) ? 1 : 0.15;
      if (size <= 2 * DOT.least || dots.length > MOST_CIRCLES && size < DOT.most / 2) return pen.fillRect(x - size / 2, y - size / 2, size, size);
      pen.beginPath();
      pen.arc(x, y, (size * FILL) / 2, 0, 2 * Math.PI);
      pen.fill();
    });
    pen.restore();
    addGlow();
  }

  /** Shrinking and stretching is a blur that every browser has. It goes behind the dots. */
  function addGlow() {
    let source = canvas;
    pen.save();
    pen.globalCompositeOperation = "destination-over";
    for (const { small, strength } of glows) {
      const shrinking = Object.assign(small.getContext("2d"), { globalCompositeOperation: "copy", imageSmoothingQuality: "high" });
      shrinking.drawImage(source, 0, 0, small.width, small.height);
      pen.globalAlpha = strength;
      pen.drawImage((source = small), 0, 0, canvas.width, canvas.height);
    }
    pen.restore();
  }

  function pick(next) {
    wanted = next;
    draw();
  }

  function at({ offsetX, offsetY }) {
    let [found, reach] = [-1, 22];
    dots.forEach(({ x, y }, index) => {
      const distance = Math.hypot(x - offsetX, y - offsetY);
      if (distance < reach) [found, reach] = [index, distance];
    });
    return found;
  }

  new ResizeObserver(fit).observe(canvas);
  return { element: canvas, place, draw, pick, at };
}

function boxOf(points) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

/** Each dot is as large as its neighbours allow, so a fine screen and a few lamps both draw well. */
function dotsOf(points, box, width, height) {
  const margin = Math.min(MARGIN, height / 8);
  const fitting = Math.min((width - 2 * margin) / box.width, (height - 2 * margin) / box.height);
  const scale = Number.isFinite(fitting) ? fitting : 1;
  const dots = points.map(([x, y]) => ({ x: width / 2 + (x - box.x) * scale, y: height / 2 + (y - box.y) * scale }));
  const gaps = gapsOf(dots, Math.min(DOT.most, 1.5 * margin));
  dots.forEach((dot, index) => {
    // The middle one of five, so that a strip keeps its size where it crosses another.
    const near = gaps.slice(Math.max(0, index - 2), index + 3).sort((a, b) => a - b);
    dot.size = Math.max(DOT.least, near[near.length >> 1]);
  });
  return dots;
}

/** How far each dot is from the nearest other, up to `most`. */
function gapsOf(dots, most) {
  const order = dots.map((_, index) => index).sort((a, b) => dots[a].x - dots[b].x || dots[a].y - dots[b].y);
  const gaps = dots.map(() => most);
  order.forEach((index, rank) => {
    const { x, y } = dots[index];
    for (const way of [-1, 1]) {
      for (let next = rank + way; next in order && gaps[index] > DOT.least; next += way) {
        const [across, down] = [dots[order[next]].x - x, dots[order[next]].y - y];
        if (Math.abs(across) >= gaps[index]) break;
        gaps[index] = Math.min(gaps[index], Math.sqrt(across * across + down * down));
      }
    }
  });
  return gaps;
}
