// The live link: keeps the picture fed, notices when it cannot be trusted, and connects again.

import { Picture } from "./picture.js";

const HEARTBEAT_S = 8.5; // status comes every 5 s
const SILENCE_S = 6; // a frame comes at least every 2 s
const RETRY_S = 1;

// The steady clock may stand still while the machine sleeps, and the wall clock may be set back. Trust the longer.
const stamp = () => [performance.now(), Date.now()];
const since = ([steady, wall]) => Math.max(performance.now() - steady, Date.now() - wall) / 1000;

export class Link {
  picture = new Picture();
  #open = false;
  #heard = stamp();
  #timed = stamp();
  #heartbeatAge = Infinity;
  #opened = stamp();
  #everTrusted = false;

  /** `admitted` is asked before each attempt, and says whether the server will have us. */
  async keepUp(admitted) {
    for (;;) {
      if (await admitted()) await this.#listen();
      await new Promise((resolve) => setTimeout(resolve, RETRY_S * 1000));
    }
  }

  /** The daemon's time: that of its last message, plus what has passed here. It stops when the link does. */
  get now() {
    return this.picture.time === null ? null : this.picture.time + (this.trouble ? 0 : since(this.#timed));
  }

  /** Why the picture cannot be trusted: "connecting", "link", "heartbeat" or "stopped". Null when it can. */
  get trouble() {
    const trouble = this.#diagnose();
    this.#everTrusted ||= trouble === null;
    return trouble && !this.#everTrusted && since(this.#opened) < SILENCE_S ? "connecting" : trouble;
  }

  #diagnose() {
    if (this.picture.topics.get("status")?.online === false) return "stopped";
    if (!this.#open || since(this.#heard) > SILENCE_S) return "link";
    return this.#heartbeatAge + since(this.#heard) > HEARTBEAT_S ? "heartbeat" : null;
  }

  #listen() {
    return new Promise((resolve) => {
      const socket = new WebSocket(new URL("api/feed", location.href).href.replace(/^http/, "ws"));
      const end = () => {
        clearTimeout(watchdog);
        socket.onmessage = socket.onclose = null;
        socket.close();
        this.#open = false;
        resolve();
      };
      let watchdog = setTimeout(end, SILENCE_S * 1000);
      socket.onclose = end;
      socket.onmessage = ({ data }) => {
        // A frame that waited for a frozen page is old news.
        if (this.#open && since(this.#heard) > SILENCE_S) return end();
        clearTimeout(watchdog);
        watchdog = setTimeout(end, SILENCE_S * 1000);
        this.#take(JSON.parse(data));
        socket.send("next");
      };
    });
  }

  #take(frame) {
    if (!this.#open) this.picture = new Picture();
    if (frame.time !== null && frame.time !== this.picture.time) this.#timed = stamp();
    this.picture.apply(frame);
    this.#open = true;
    this.#heard = stamp();
    this.#heartbeatAge = frame.heartbeat_age_s ?? Infinity;
  }
}
