// The sound for what nobody has acknowledged. Cautions are silent.

const SIGNALS = {
  alarm: { every_s: 5, hertz: 880, beeps: 3 },
  warning: { every_s: 20, hertz: 587, beeps: 2 },
};

export class Sound {
  muted = false;
  #audio = new AudioContext();
  #sounded = { alarm: -Infinity, warning: -Infinity };

  constructor() {
    for (const gesture of ["click", "keydown"]) addEventListener(gesture, () => this.#audio.resume());
  }

  /** Browsers keep a page silent until somebody has touched it. */
  get blocked() {
    return this.#audio.state !== "running";
  }

  /** Call often, with "alarm", "warning" or nothing. */
  signal(priority) {
    const signal = SIGNALS[priority];
    const now = performance.now() / 1000;
    if (!signal || this.muted || this.blocked || now - this.#sounded[priority] < signal.every_s) return;
    this.#sounded[priority] = now;
    for (let beep = 0; beep < signal.beeps; beep++) {
      const start = this.#audio.currentTime + beep * 0.25;
      const tone = new OscillatorNode(this.#audio, { frequency: signal.hertz, type: "triangle" });
      const volume = new GainNode(this.#audio, { gain: 0 });
      volume.gain.setTargetAtTime(0.3, start, 0.005).setTargetAtTime(0, start + 0.14, 0.01);
      tone.connect(volume).connect(this.#audio.destination);
      tone.start(start);
      tone.stop(start + 0.22);
    }
  }
}
