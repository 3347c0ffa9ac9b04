// The chosen ship: her advisory in full, and what an operator can do about her.

import { byId, h, render } from "../dom.js";
import { age, fixed, seconds, short, when, words } from "../format.js";
import { flagBadge, formButton, verdictBadge } from "./badges.js";
import { assumptions, checksTable, facts, remediesFact } from "./checks.js";
import { isBooked } from "./queue.js";

export function drawShip(scene, mmsi) {
  const panel = byId("ship");
  panel.hidden = mmsi === null;
  if (mmsi === null) return render(panel);
  const advisory = scene.advisories.get(mmsi);
  const ship = scene.ships.get(mmsi);
  const advice = scene.trusted ? advisory : null;
  const summary = scene.trusted ? (advisory?.summary ?? "She has no advisory.") : "Her advisory is not known.";
  render(
    panel,
    h(
      "div",
      { class: "bar" },
      h("h2", null, scene.nameOf(mmsi)),
      advisory && [verdictBadge(advisory.verdict, scene.trusted), flagBadge(scene, mmsi)],
      h("button", { type: "button", "data-do": "unchoose", "aria-label": "Close the ship's details" }, "✕"),
    ),
    h(
      "div",
      { key: mmsi, class: "scroll", tabindex: 0 },
      h(
        "div",
        { class: "about" },
        h("p", { class: "summary" }, summary),
        !scene.recorded && h("div", { class: "buttons" }, buttons(scene, mmsi, ship, advisory)),
        facts([
          ["Ship", particulars(mmsi, advisory?.ship ?? ship)],
          ["Now", ship && position(scene, ship)],
          ...(advice ? adviceFacts(scene, advice) : []),
        ]),
        advice && assumptions(advice),
      ),
      advice && checksTable(advice, scene.nameOf),
    ),
  );
}

function buttons(scene, mmsi, ship, advisory) {
  const button = (form, text) => formButton(scene, form, text, { mmsi });
  return [
    ship?.state === "lost" && button("release", "Release"),
    !advisory?.in_canal && button("request", advisory ? "New request" : "Request entry"),
    advisory && button("override", "Override"),
    advisory?.override && button("lift", "Lift override"),
    advisory && button("cancel", "Cancel request"),
  ];
}

function particulars(mmsi, ship = {}) {
  const size = ship.length_m || ship.beam_m ? `${short(ship.length_m)} × ${short(ship.beam_m)} m` : "size unknown";
  return [ship.type && words(ship.type), size, ship.draught_m && `draught ${short(ship.draught_m)} m`, `MMSI ${mmsi}`]
    .filter(Boolean)
    .join(", ");
}

function position(scene, ship) {
  const beyond = Math.max(-ship.along_m, ship.along_m - scene.canal.length_m);
  const place =
    ship.leg === null
      ? `${fixed(beyond / 1000, 1)} km off the entrance`
      : `leg ${ship.leg}, km ${fixed(ship.along_m / 1000, 1)}`;
  const motion = ship.state === "under_way" ? `${short(ship.speed_kn)} kn ${ship.direction ?? "across"}` : ship.state;
  return `${place}, ${motion}, heard ${age(scene.now - seconds(ship.time))} ago`;
}

function adviceFacts(scene, advisory) {
  const at = (time) => when(seconds(time), scene.now);
  const { override, plan, tidal_window: tide } = advisory;
  const speeds = new Set(plan?.map((step) => step.speed_kn));
  const speed =
    speeds.size > 1
      ? plan.map((step) => `leg ${step.leg} at ${short(step.speed_kn)} kn`).join(", ")
      : `${short(advisory.speed_kn)} kn`;
  const booked = isBooked(advisory) && !advisory.in_canal && plan?.length > 0;
  const judged = advisory.in_canal
    ? "the rest of her passage"
    : advisory.automatic
      ? "an entry on arrival"
      : "the entry as asked";
  return [
    ["Checked", advisory.issued_at && `at ${at(advisory.issued_at)}, for ${judged}`],
    [
      "Override",
      override &&
        `${override.operator} at ${at(override.time)}: ${override.reason}. The service says ${words(advisory.computed_verdict)}.`,
    ],
    ["Booked", booked && `${advisory.direction}, ${at(advisory.enter_at)} to ${at(plan.at(-1).leave_at)}, ${speed}`],
    ["Tide", tide && `enter between ${at(tide[0])} and ${at(tide[1])}`],
    remediesFact(advisory),
  ];
}
