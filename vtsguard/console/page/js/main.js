// Joins the sources (the live link, or playback) to the panels, and the operator's clicks and keys to both.

import { DistanceAxis } from "./charts/axis.js";
import { drawDiagram, drawLegend } from "./charts/diagram.js";
import { Plan } from "./charts/plan.js";
import { drawStrip } from "./charts/strip.js";
import { byId } from "./dom.js";
import { Forms, toast } from "./forms/dialog.js";
import { Link } from "./link.js";
import { drawAlerts } from "./panels/alerts.js";
import { drawBanner, drawHeader } from "./panels/header.js";
import { drawLegs } from "./panels/legs.js";
import { drawLog } from "./panels/log.js";
import { drawQueue } from "./panels/queue.js";
import { drawShip } from "./panels/ship.js";
import { Playback } from "./playback.js";
import { alertsOf, sceneOf } from "./scene.js";
import { Session } from "./session.js";
import { Sound } from "./sound.js";

const root = document.documentElement;
const session = new Session();
const sound = new Sound();
const link = new Link();
const playback = new Playback(draw);
const axis = new DistanceAxis(byId("canal"), draw);
const plan = new Plan(byId("chart"), draw);
const forms = new Forms(session, currentScene, choose);
let chosen = null;

function currentScene() {
  if (!playback.active) return sceneOf(link.picture, { now: link.now, trusted: !link.trouble, recorded: false });
  const running = playback.picture.topics.get("status")?.online !== false;
  return sceneOf(playback.picture, { now: playback.now, trusted: running, recorded: true });
}

function draw() {
  if (playback.active) playback.advance();
  const scene = currentScene();

  // The watch goes on during playback: live alerts still sound, and a lost link still shows.
  const trouble = session.offer.live ? link.trouble : null;
  const lost = trouble !== null && trouble !== "connecting";
  const unacknowledged = alertsOf(link.picture).filter((alert) => alert.state === "active");
  sound.signal(lost ? !session.mustSignIn && "alarm" : unacknowledged[0]?.priority);

  document.body.classList.toggle("lost", lost);
  document.body.classList.toggle("untrusted", !scene.trusted);
  document.body.classList.toggle("playback", playback.active);
  byId("playback").hidden = !playback.active;
  drawBanner(scene, { trouble, session, unacknowledged, playback, lastHeard: link.picture.time });
  drawHeader(scene, { trouble, session, sound });
  forms.enable(scene.canAct);

  if (!scene.ships.has(chosen) && !scene.advisories.has(chosen) && !forms.isAwaiting(chosen)) chosen = null;
  drawQueue(scene, chosen);
  drawShip(scene, chosen);
  drawAlerts(scene);
  drawLegs(scene);
  drawLog(scene, chosen);
  drawStrip(scene, axis, chosen);
  drawDiagram(scene, axis, chosen);
  plan.draw(scene, chosen);
}

function choose(mmsi) {
  chosen = mmsi;
  plan.follow(mmsi !== null);
  draw();
  byId("queue").querySelector(".chosen")?.scrollIntoView({ block: "nearest" });
}

const ACTIONS = {
  mute() {
    sound.muted = !sound.muted;
  },
  unblock() {}, // any click lets the browser play sound
  theme() {
    root.dataset.theme = root.dataset.theme === "night" ? "day" : "night";
    localStorage.setItem("theme", root.dataset.theme);
  },
  playback() {
    if (playback.active) playback.active = false;
    else playback.open(600);
  },
  unchoose() {
    if (byId("ship").contains(document.activeElement)) byId("queue").querySelector(".chosen button")?.focus();
    choose(null);
  },
  signOut: () => session.signOut().catch((error) => toast(error.message)),
  acknowledge: ({ alert }) => forms.acknowledge(alert),
};

addEventListener("click", ({ target }) => {
  const data = target.closest("[data-do], [data-form], [data-choose]")?.dataset;
  if (data?.do) ACTIONS[data.do](data);
  else if (data?.form) forms.open(data.form, { ...data, mmsi: Number(data.mmsi) || null });
  else if (data?.choose) choose(Number(data.choose));
  draw();
});

const KEYS = {
  a: () => byId("alerts").querySelector("button:enabled")?.focus(),
  q: () => byId("queue").querySelector("button")?.focus(),
  Escape: ACTIONS.unchoose,
};

addEventListener("keydown", (event) => {
  const typing = event.target.closest("input:not([type=range]), select") || document.querySelector("dialog[open]");
  if (typing || event.ctrlKey || event.altKey || event.metaKey) return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const button = byId("header").querySelector(`[aria-keyshortcuts="${CSS.escape(key)}"]`);
  if (!button && !KEYS[key]) return;
  event.preventDefault();
  if (button) button.click();
  else KEYS[key]();
  draw();
});

root.dataset.theme =
  localStorage.getItem("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day");
drawLegend();
setInterval(draw, 250);
document.addEventListener("visibilitychange", draw);
addEventListener("resize", draw);
link.keepUp(async () => {
  const admitted = await session.admitted();
  if (admitted && !session.offer.live && !playback.active) playback.open(Infinity);
  return admitted && session.offer.live;
});
