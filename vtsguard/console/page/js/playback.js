// Plays a journal. The server gives it in reels, each an opening frame and the frames that follow it.

import { call } from "./api.js";
import { byId, render } from "./dom.js";
import { DAY_S, date, iso, minute, readTime } from "./format.js";
import { Picture } from "./picture.js";

const REELS_KEPT = 4;
const PATIENCE_S = 130;
const KEY_STEPS_S = { ArrowLeft: -10, ArrowDown: -10, ArrowRight: 10, ArrowUp: 10, PageDown: -600, PageUp: 600 };

export class Playback {
  active = false;
  picture = new Picture();
  now = null; // the moment that the picture shows
  #span = null;
  #wanted = 0;
  #playing = false;
  #ticked = 0;
  #reels = new Map();
  #loading = false;
  #reel = null;
  #applied = 0;
  #error = null;

  constructor(changed) {
    const slider = byId("slider");
    const seek = (time) => {
      this.#seek(time);
      changed();
    };
    slider.addEventListener("input", () => seek(slider.valueAsNumber));
    slider.addEventListener("keydown", (event) => {
      if (!(event.key in KEY_STEPS_S)) return;
      event.preventDefault();
      seek(this.#wanted + KEY_STEPS_S[event.key]);
    });
    byId("go-to").addEventListener("change", ({ target }) => {
      if (!this.#span) return;
      // An hour and minute alone mean the nearest such time that the journal holds.
      const { first, last } = this.#span;
      const time = readTime(
        target.value,
        Math.max(first - (first % 60), Math.min(this.#wanted - DAY_S / 2, last - DAY_S + 1)),
      );
      target.setCustomValidity(time === null ? "Give HH:MM or YYYY-MM-DD HH:MM, in UTC." : "");
      if (!target.reportValidity()) return;
      target.value = "";
      seek(time);
    });
    byId("play").addEventListener("click", () => {
      this.#playing = !this.#playing;
      seek(this.#playing && this.#wanted >= this.#span?.last ? 0 : this.#wanted);
    });
  }

  /** Opens the journal `back_s` before its end. */
  async open(back_s) {
    this.active = true;
    this.picture = new Picture();
    this.now = this.#span = this.#reel = this.#error = null;
    this.#playing = false;
    this.#reels.clear();
    try {
      this.#span = await call("playback", null, PATIENCE_S);
      this.#seek(this.#span.last - back_s);
    } catch (error) {
      this.#error = error.message;
    }
  }

  /** Moves the picture on and draws the controls. Call often. */
  advance() {
    const elapsed = Math.min(1, (performance.now() - this.#ticked) / 1000);
    this.#ticked = performance.now();
    if (this.#span) {
      if (this.#playing && this.now === this.#wanted) this.#seek(this.#wanted + elapsed * byId("rate").value);
      this.#playing &&= this.#wanted < this.#span.last;
      const start = this.#wanted - (this.#wanted % this.#span.reel_s);
      const next = start + this.#span.reel_s;
      if (this.#reels.has(start)) this.#show(this.#reels.get(start));
      else this.#load(start);
      if (this.#playing && next <= this.#span.last && !this.#reels.has(next)) this.#load(next);
    }
    this.#drawControls();
  }

  #seek(time) {
    if (!this.#span) return;
    this.#wanted = Math.min(Math.max(time, this.#span.first), this.#span.last);
    this.#error = null;
  }

  #show(reel) {
    if (reel !== this.#reel || this.#wanted < this.now) {
      this.picture = new Picture();
      this.#reel = reel;
      this.#applied = 0;
    }
    while (reel[this.#applied]?.time <= this.#wanted) this.picture.apply(reel[this.#applied++]);
    this.now = this.#wanted;
  }

  async #load(start) {
    if (this.#loading || this.#error) return;
    this.#loading = true;
    const span = this.#span;
    try {
      const reel = await call(`playback/${start}`, null, PATIENCE_S);
      if (span === this.#span) this.#reels.set(start, reel);
      if (this.#reels.size > REELS_KEPT) this.#reels.delete(this.#reels.keys().next().value);
    } catch (error) {
      this.#error = error.message;
      this.#playing = false;
    }
    this.#loading = false;
  }

  get error() {
    return this.#error;
  }

  #drawControls() {
    const span = this.#span;
    render(byId("play"), this.#playing ? "Pause" : "Play");
    render(byId("playback-note"), !this.#error && (!span || this.now !== this.#wanted) ? "Reading the journal…" : "");
    if (!span) return;
    Object.assign(byId("slider"), { min: span.first, max: span.last, value: this.#wanted });
    byId("slider").setAttribute("aria-valuetext", iso(this.#wanted));
    render(byId("first"), `${date(span.first)} ${minute(span.first)}`);
    render(byId("last"), `${date(span.last)} ${minute(span.last)}`);
  }
}
