// Cytoscape, set up once for link charts, for a query's graph and for the model's state diagram.
import { font, forEvery, formats, tone } from "./common.js";

const LEVELS = [0.1, 0.25, 0.5, 0.75];
const SPACING = 96;

export const shade = (threat) => tone(threat == null ? "paper" : `level-${LEVELS.filter((l) => threat >= l).length}`);
export const caption = (name, threat) => `${name}\n${threat == null ? "not scored" : formats.percent(threat)}`;
export const thickness = (mean) => Math.min(1 + 1.7 * Math.log1p(mean), 8);
export const sureness = (p) => (p >= 0.8 ? "active" : p > 0.2 ? "unsure" : "idle");

export function graph(container, elements = []) {
  const text = { "font-family": font(), "font-size": 12, color: tone("ink"), "text-wrap": "wrap", "text-max-width": 120 };
  const plate = { "text-background-color": "#fafbfc", "text-background-opacity": 0.92, "text-background-padding": 1 };
  const rules = {
    node: { ...text, ...plate, width: 26, height: 26, "text-valign": "bottom", "text-margin-y": 4 },
    "node[label]": { label: "data(label)", "border-width": 1, "border-color": "#55677c" },
    "node[colour]": { "background-color": "data(colour)" },
    "node.focus": { "border-width": 3, "border-color": tone("ink"), width: 32, height: 32, "font-weight": "bold" },
    "node[?above]": { "text-valign": "top", "text-margin-y": -4 },
    "node.thing": { shape: "round-rectangle", width: 18, height: 18 },
    "node.state": {
      shape: "round-rectangle", width: 116, height: 42, "text-valign": "center", "text-margin-y": 0,
      "text-background-opacity": 0,
    },
    "node:selected": { "underlay-color": tone("accent"), "underlay-opacity": 0.25, "underlay-shape": "ellipse" },
    edge: { ...text, ...plate, "font-size": 11, width: 1.5, "line-color": "#7f90a4", "curve-style": "bezier" },
    "edge[width]": { width: "data(width)" },
    "edge[label]": { label: "data(label)", "target-arrow-shape": "triangle", "target-arrow-color": "#7f90a4" },
    "edge.unsure": { "line-style": "dashed", "line-dash-pattern": [7, 5] },
    "edge.idle": { "line-style": "dashed", "line-dash-pattern": [2, 4] },
    "edge:selected": { "line-color": tone("accent") },
    ".absent": { display: "none" },
  };
  const style = Object.entries(rules).map(([selector, rule]) => ({ selector, style: rule }));
  const cy = cytoscape({ container, elements, style, minZoom: 0.15, maxZoom: 3, layout: { name: "preset" } });
  // A small chart must not catch the wheel of someone who is scrolling past it.
  return cy.userZoomingEnabled(container.matches(".tall")).boxSelectionEnabled(false);
}

export function fit(cy) {
  cy.fit(cy.elements().not(".absent"), 24);
  if (cy.zoom() > 1.15) cy.zoom(1.15).center(cy.elements().not(".absent"));
}

// Nothing here is random, so the same people always fall in the same places.
export function arrange(cy) {
  const count = cy.nodes().length;
  const radius = Math.max(SPACING * 0.9, count * 14);
  cy.nodes().positions((_, index) => {
    const angle = (2 * Math.PI * (index + 0.5)) / count;
    return { x: radius * Math.cos(angle + Math.PI / 2), y: radius * Math.sin(angle + Math.PI / 2) };
  });
  if (count > 6) {
    const forces = { idealEdgeLength: () => SPACING, nodeRepulsion: () => 4e5, edgeElasticity: () => 100, gravity: 60 };
    cy.layout({ name: "cose", animate: false, fit: false, componentSpacing: SPACING, ...forces }).run();
  }
  // Fitting the places to the canvas, rather than zooming out, keeps the labels legible.
  const box = cy.nodes().boundingBox({ includeLabels: false });
  const scale = (room, taken) => Math.max(0.5, Math.min(room / taken, 1.8));
  const [across, down] = [scale(cy.width() - 150, box.w), scale(cy.height() - 120, box.h)];
  cy.nodes().positions((node) => ({ x: node.position("x") * across, y: node.position("y") * down }));
  // A label goes on the side that has fewer lines.
  for (const node of cy.nodes()) {
    const pull = node.neighborhood("node").reduce((sum, other) => sum + other.position("y") - node.position("y"), 0);
    node.data("above", pull > 1);
  }
  fit(cy);
}

// Puts each new node on the nearest free spot around a neighbour, and moves nobody else.
export function settle(cy, added) {
  let placed = cy.nodes().not(added);
  for (const node of added) {
    const { x, y } = (node.neighborhood("node").intersection(placed)[0] ?? placed[0]).position();
    const box = placed.boundingBox();
    const outward = Math.atan2(y - (box.y1 + box.y2) / 2, x - (box.x1 + box.x2) / 2);
    const free = (spot) => placed.every((it) => Math.hypot(it.position("x") - spot.x, it.position("y") - spot.y) > SPACING);
    for (let step = 0, spot; !placed.contains(node); step++) {
      const angle = outward + (step % 2 ? -1 : 1) * Math.ceil((step % 16) / 2) * (Math.PI / 8);
      const reach = SPACING * (1.5 + Math.floor(step / 16) * 0.6);
      spot = { x: x + reach * Math.cos(angle), y: y + reach * Math.sin(angle) };
      if (free(spot)) placed = placed.union(node.position(spot));
    }
  }
}

forEvery("[data-answer]", (element) => {
  const { nodes, links } = JSON.parse(element.dataset.answer);
  const node = ({ key, labels, properties: own }) => {
    const name = own.name ?? own.id ?? own.channel ?? own.observable ?? "";
    return labels.includes("Suspect")
      ? { data: { id: key, label: caption(name, own.threat), colour: shade(own.threat) } }
      : { data: { id: key, label: `${labels[0] ?? ""}\n${name}`, colour: tone("calm-1") }, classes: "thing" };
  };
  const edge = ({ key, type, start, end, properties: own }) => {
    const ends = { id: `link ${key}`, source: start, target: end };
    return type === "TIE"
      ? { data: { ...ends, width: thickness(own.mean) }, classes: sureness(own.p_active) }
      : { data: { ...ends, label: type } };
  };
  arrange(graph(element, [...nodes.map(node), ...links.map(edge)]));
});

forEvery("[data-states]", (element) => {
  const { states, jumps } = JSON.parse(element.dataset.states);
  const nodes = states.map(({ name, dangerous }, index) => {
    const angle = Math.PI + (2 * Math.PI * index) / states.length;
    const reach = 30 * states.length;
    return {
      data: { id: name, label: dangerous ? `${name}\n(dangerous)` : name, colour: tone(dangerous ? "level-1" : "calm-2") },
      position: { x: 1.6 * reach * Math.cos(angle), y: reach * Math.sin(angle) },
      classes: "state",
    };
  });
  const edges = jumps.map(([source, target, p]) => ({ data: { source, target, label: `${+p.toFixed(3)}`, width: 1 + 2 * p } }));
  fit(graph(element, [...nodes, ...edges]));
});
