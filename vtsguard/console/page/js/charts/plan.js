// The canal from above with its bends, at one scale for everything. It is turned so that inbound runs to the right,
// as on the diagram, and it follows the chosen ship.

import { byId, h, render } from "../dom.js";
import { fixed } from "../format.js";
import { Labels, clamp, hatch, line, points, rect, roundStep, shipLabel, shipTone, sizeOf, text } from "./drawing.js";
import { steer } from "./gestures.js";
import { boxOf, byImportance, cornersOf, hull, takenBy, yawOf } from "./hull.js";

const CLOSE_UP_WIDTHS = 3.2; // of the leg, in the height of a close-up
const MOST_PER_METRE = 3;
const APPROACH_M = 10_000; // the shore is not known, so each approach is drawn as a fan of this length
const LEAST_HULL = 11; // a ship that would be shorter is drawn as a symbol of this length

export class Plan {
  #camera = null; // { x, y, perMetre }, or null for the whole canal
  #shown = { x: 0, y: 0, perMetre: 1, least: 1, width: 1, height: 1 };
  #following = false;

  constructor(panel, changed) {
    steer(panel, this, changed);
  }

  follow(following) {
    this.#following = following;
    this.#camera = null;
  }

  fit() {
    this.follow(false);
  }

  zoom(factor, about) {
    const { x, y, perMetre, least, width, height } = this.#shown;
    const next = clamp(perMetre * factor, least, Math.max(least, MOST_PER_METRE));
    const [dx, dy] = about ? [about[0] - width / 2, about[1] - height / 2] : [0, 0];
    const shift = 1 / perMetre - 1 / next;
    this.#camera = { x: x + dx * shift, y: y + dy * shift, perMetre: next };
  }

  move(dx, dy) {
    const { x, y, perMetre } = this.#shown;
    this.#camera = { x: x - dx / perMetre, y: y - dy / perMetre, perMetre };
    this.#following = false;
  }

  draw(scene, chosen) {
    const svg = byId("plan");
    if (!scene.canal) return render(svg);
    const { width, height } = sizeOf(svg);
    const { ground, northDeg } = layOut(scene.legs);
    const whole = fitted(scene.legs, ground, width, height);
    const ship = this.#following ? scene.ships.get(chosen) : null;
    if (chosen === null && this.#following) this.fit();
    let camera = this.#camera ?? whole;
    if (ship) {
      const leg = scene.legAt(ship.along_m);
      const [x, y] = ground(leg, ship.along_m, ship.offset_m);
      const outside = Math.max(1, -ship.along_m, ship.along_m - scene.canal.length_m);
      const closeUp = Math.min(height / leg.width_m / CLOSE_UP_WIDTHS, (0.3 * width) / outside);
      camera = { x, y, perMetre: this.#camera?.perMetre ?? closeUp };
    }
    this.#shown = { ...camera, least: whole.perMetre, width, height };
    const at = (...place) => {
      const [x, y] = ground(...place);
      return [width / 2 + (x - camera.x) * camera.perMetre, height / 2 + (y - camera.y) * camera.perMetre];
    };
    const labels = new Labels([0, 0, width, height]);
    const furniture = [scaleBar(camera.perMetre, height, labels), northArrow(northDeg, width, labels)];
    render(
      svg,
      hatch("plan-hatch"),
      rect("land", 0, 0, width, height),
      contents(scene, at, camera.perMetre, labels, chosen),
      furniture,
    );
  }
}

/** Lays the legs end to end on a plane, in metres. `ground` places a point given along and off a leg's axis. */
function layOut(legs) {
  const step = (leg, turn) =>
    [Math.sin, (angle) => -Math.cos(angle)].map((part) => part((leg.bearing_deg * Math.PI) / 180 + turn));
  const chord = [0, 1].map((part) => legs.reduce((sum, leg) => sum + step(leg, 0)[part] * (leg.to_m - leg.from_m), 0));
  const turn = -Math.atan2(chord[1], chord[0]);
  const frames = new Map();
  const ground = (leg, along, offset) => {
    const [x, y, dx, dy] = frames.get(leg.id);
    return [x + (along - leg.from_m) * dx - offset * dy, y + (along - leg.from_m) * dy + offset * dx];
  };
  let start = [0, 0];
  for (const leg of legs) {
    frames.set(leg.id, [...start, ...step(leg, turn)]);
    start = ground(leg, leg.to_m, 0);
  }
  return { ground, northDeg: (turn * 180) / Math.PI };
}

function fitted(legs, ground, width, height) {
  const [x1, y1, x2, y2] = boxOf(
    legs.flatMap((leg) => [ground(leg, leg.from_m, -leg.width_m), ground(leg, leg.to_m, leg.width_m)]),
  );
  return {
    x: (x1 + x2) / 2,
    y: (y1 + y2) / 2,
    perMetre: Math.min((0.9 * width) / (x2 - x1), (0.7 * height) / (y2 - y1)),
  };
}

function contents(scene, at, perMetre, labels, chosen) {
  const half = (leg) => Math.max(leg.width_m / 2, 2 / perMetre);
  const block = (kind, leg, { from_m: from, to_m: to }, port, starboard, attributes) => {
    const corners = [at(leg, from, port), at(leg, to, port), at(leg, to, starboard), at(leg, from, starboard)];
    return h("polygon", { class: kind, points: points(corners), ...attributes });
  };
  const bank = (side) =>
    scene.legs.flatMap((leg, index) => {
      // Each side stops short of a joint by as much as the bend would make it overlap the next.
      const cut = (other, sign) =>
        other ? sign * side * half(leg) * Math.tan(((other.bearing_deg - leg.bearing_deg) * Math.PI) / 360) : 0;
      const [before, after] = [cut(scene.legs[index - 1], -1), cut(scene.legs[index + 1], 1)].map((by) =>
        clamp(by, -half(leg), half(leg)),
      );
      return [at(leg, leg.from_m + before, side * half(leg)), at(leg, leg.to_m - after, side * half(leg))];
    });
  const length = scene.canal.length_m;
  const beyond = (leg, end, far) => {
    const corners = [
      [end, -half(leg)],
      [end + far, -half(leg) - Math.abs(far)],
      [end + far, half(leg) + Math.abs(far)],
      [end, half(leg)],
    ];
    return h("polygon", { class: "water", points: points(corners.map((corner) => at(leg, ...corner))) });
  };

  for (const side of [-1, 1]) labels.avoid(bank(side));

  const ships = byImportance(scene, chosen).map((ship) => {
    const leg = scene.legAt(ship.along_m);
    const toScale = ship.length_m * perMetre >= LEAST_HULL;
    const size = toScale
      ? [ship.length_m, ship.beam_m ?? 0]
      : [LEAST_HULL, LEAST_HULL / 2.5].map((side) => side / perMetre / (ship.small ? 1.5 : 1));
    const outline = cornersOf(yawOf(ship, leg), ...size).map(([ahead, aside]) =>
      at(leg, ship.along_m + ahead, ship.offset_m + aside),
    );
    labels.keepClear(...boxOf(outline));
    return { ship, outline, named: ship.mmsi === chosen || toScale || (!ship.small && ship.state !== "stationary") };
  });
  for (const { ship, outline } of ships.filter(({ named }) => named)) {
    const [x1, y1, x2, y2] = boxOf(outline);
    const places = [0, 1, -1].flatMap((side) =>
      [y1 - 13, y2 + 13, y1 - 22, y2 + 22].map((y) => [(x1 + x2) / 2, y, side]),
    );
    labels.place(shipLabel(scene, ship.mmsi), places, shipTone(ship), { "data-choose": ship.mmsi });
  }

  const marks = scene.legs.map((leg) => {
    const { closed, narrowings = [], obstructions = [] } = leg.state ?? {};
    const middle = (leg.from_m + leg.to_m) / 2;
    labels.place(
      leg.id,
      [1, -1].map((side) => [...at(leg, middle, side * (half(leg) + 11 / perMetre)), 0]),
      "quiet",
    );
    return [
      line("axis", ...at(leg, leg.from_m, 0), ...at(leg, leg.to_m, 0)),
      line("edge", ...at(leg, leg.to_m, -half(leg)), ...at(leg, leg.to_m, half(leg))),
      closed && block("closure", leg, leg, -half(leg), half(leg), { fill: "url(#plan-hatch)" }),
      narrowings.map((place) => {
        const along = (place.from_m + place.to_m) / 2;
        const roomy = place.safe_width_m * perMetre > 20;
        const [x, y] = at(leg, along, (place.port_m + place.starboard_m) / 2);
        if (roomy)
          labels.place(
            `${fixed(place.safe_width_m)} m`,
            [
              [x + 5, y, 1],
              [x - 5, y, -1],
            ],
            "warn",
          );
        return [
          takenBy(place, leg).map(([port, starboard]) => block("taken", leg, place, port, starboard)),
          roomy && line("measure", ...at(leg, along, place.port_m), ...at(leg, along, place.starboard_m)),
        ];
      }),
      obstructions.map((thing) => block("obstruction", leg, thing, thing.port_m, thing.starboard_m)),
    ];
  });

  return [
    beyond(scene.legs[0], 0, -APPROACH_M),
    beyond(scene.legs.at(-1), length, APPROACH_M),
    h("polygon", { class: "water", points: points([...bank(-1), ...bank(1).reverse()]) }),
    [-1, 1].map((side) => h("polyline", { class: "edge", points: points(bank(side)) })),
    h("g", null, marks),
    h(
      "g",
      null,
      ships.toReversed().map(({ ship, outline }) => hull(scene, ship, outline, chosen)),
    ),
    h("g", null, labels.shapes),
  ];
}

function scaleBar(perMetre, height, labels) {
  const metres = roundStep(36 / perMetre);
  const length = metres * perMetre;
  labels.keepClear(0, height - 20, length + 55, height);
  return [
    h("path", { class: "rule", d: `M8 ${height - 13}v5h${length}v-5` }),
    text("", length + 13, height - 7, metres < 1000 ? `${metres} m` : `${metres / 1000} km`),
  ];
}

function northArrow(northDeg, width, labels) {
  labels.keepClear(width - 42, 0, width, 30);
  return [
    h("path", {
      class: "obstruction",
      d: "M0-9 4.5 8 0 4-4.5 8z",
      transform: `translate(${width - 16} 16) rotate(${northDeg})`,
    }),
    text("end", width - 29, 20, "N"),
  ];
}
