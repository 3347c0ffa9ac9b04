// What the service has said lately, the newest first. It gives way to a chosen ship.

import { byId, h, render } from "../dom.js";
import { minute } from "../format.js";

const TONES = {
  Go: "good",
  Wait: "warn",
  "No go": "bad",
  Withdrawn: "bad",
  Alarm: "bad",
  Warning: "warn",
  Caution: "warn",
};

export function drawLog(scene, chosen) {
  byId("log").hidden = chosen !== null;
  // An old "go" must not be read as the present one.
  const lines = scene.trusted && chosen === null ? scene.log.toReversed() : [];
  render(
    byId("log"),
    h("div", { class: "bar" }, h("h2", null, "Log")),
    h("ol", { class: "scroll", tabindex: 0 }, lines.map(row)),
  );
}

function row({ time, kind, text, mmsi }) {
  return h(
    "li",
    { key: `${time} ${kind} ${mmsi}`, "data-choose": mmsi },
    h("span", { class: "quiet" }, minute(time)),
    h("b", { class: TONES[kind] }, kind),
    h("span", null, text),
  );
}
