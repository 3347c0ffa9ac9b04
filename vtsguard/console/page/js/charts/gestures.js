// Zooming and moving a chart by its buttons, the wheel, dragging and the keyboard.

import { unitPx } from "./drawing.js";

const ZOOM_KEYS = { "+": 2, "=": 2, "-": 0.5, 0: 0 };
const MOVE_KEYS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
const DRAG_PX = 4;

/** `chart` has `zoom(factor, [x, y] or nothing)`, `move(dx, dy)` and `fit()`, in drawing units. */
export function steer(panel, chart, changed) {
  const view = panel.querySelector(".view");
  const zoom = (factor, about) => (factor ? chart.zoom(factor, about) : chart.fit());
  let grip = null;

  for (const button of panel.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  }
  view.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ZOOM_KEYS) zoom(ZOOM_KEYS[event.key]);
    else if (event.key in MOVE_KEYS) chart.move(...MOVE_KEYS[event.key]);
    else return;
    event.preventDefault();
    changed();
  });
  view.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const box = view.getBoundingClientRect();
      zoom(1.25 ** -Math.sign(event.deltaY), [(event.clientX - box.x) / unitPx(), (event.clientY - box.y) / unitPx()]);
      changed();
    },
    { passive: false },
  );
  view.addEventListener("pointerdown", (event) => (grip = event));
  view.addEventListener("pointermove", (event) => {
    if (!event.buttons) grip = null;
    if (!grip) return;
    const [dx, dy] = [event.clientX - grip.clientX, event.clientY - grip.clientY];
    if (!view.hasPointerCapture(event.pointerId) && Math.hypot(dx, dy) < DRAG_PX) return;
    view.setPointerCapture(event.pointerId);
    grip = event;
    chart.move(dx / unitPx(), dy / unitPx());
    changed();
  });
}
