// The distance axis that the strip and the diagram share.

import { clamp } from "./drawing.js";
import { steer } from "./gestures.js";

const LEFT = 46;
const RIGHT = 8;
const APPROACH = 0.1; // of the canal's length, shown beyond each end
const LEAST_M = 500;

export class DistanceAxis {
  #magnification = 1;
  #middle = 0.5; // as a share of the whole
  #whole = LEAST_M;
  #room = 1;

  constructor(panel, changed) {
    steer(panel, this, changed);
  }

  /** The part of the canal in view, and where a distance along it falls in a drawing of this width. */
  scale(canal, width) {
    this.#whole = canal.length_m * (1 + 2 * APPROACH);
    this.#room = Math.max(1, width - LEFT - RIGHT);
    const span = this.#whole / this.#magnification;
    const from = this.#middle * this.#whole - span / 2 - canal.length_m * APPROACH;
    const perMetre = this.#room / span;
    return {
      from,
      to: from + span,
      perMetre,
      left: LEFT,
      right: LEFT + this.#room,
      x: (along) => LEFT + (along - from) * perMetre,
    };
  }

  zoom(factor, [x] = [LEFT + this.#room / 2]) {
    const off = LEFT + this.#room / 2 - x;
    this.#middle -= off / this.#room / this.#magnification;
    this.#magnification = clamp(this.#magnification * factor, 1, Math.max(1, this.#whole / LEAST_M));
    this.move(-off);
  }

  move(dx) {
    const half = 0.5 / this.#magnification;
    this.#middle = clamp(this.#middle - dx / this.#room / this.#magnification, half, 1 - half);
  }

  fit() {
    this.#magnification = 1;
    this.#middle = 0.5;
  }
}
