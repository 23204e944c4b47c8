// The link chart: a slice slider, expanding on a click, and a layout that stays put.
import { forEvery, formats } from "./common.js";
import { arrange, caption, fit, graph, settle, shade, sureness, thickness } from "./graphs.js";
import { picture } from "./picture.js";

function start(root) {
  const part = (name) => root.querySelector(`[data-part=${name}]`);
  const cy = graph(part("canvas"));
  const source = new URL(root.dataset.network, location);
  const slider = part("slider");
  let network, past = false, queue = Promise.resolve();
  const slice = () => Number(slider?.value ?? network.last);

  // One request at a time, each of which builds on what the last one brought.
  function load(expand) {
    queue = queue.then(async () => {
      const address = new URL(source);
      if (expand) address.searchParams.append("around", expand);
      if (past) address.searchParams.set("past", "1");
      root.ariaBusy = "true";
      const answer = await fetch(address, { headers: { "HX-Request": "true" } }).catch(() => null);
      part("problem").textContent = answer?.ok ? "" : ((await answer?.text()) ?? "Forewarn does not answer.");
      if (answer?.ok) {
        if (expand) source.searchParams.append("around", expand);
        if (expand) history.replaceState(null, "", source.search);
        add(await answer.json());
      }
      root.ariaBusy = "false";
    });
  }

  function add(loaded) {
    network = loaded;
    const first = cy.nodes().empty();
    const ids = new Set(cy.elements().map((element) => element.id()));
    const nodes = network.people.map(({ id }) => ({ group: "nodes", data: { id: key(id) } }));
    const edges = network.ties.map(({ a, b }) => ({ data: { id: key(a, b), source: key(a), target: key(b) } }));
    const added = cy.add([...nodes, ...edges].filter(({ data }) => !ids.has(data.id) && ids.add(data.id)));
    if (!first) settle(cy, added.nodes());
    paint();
    if (first) arrange(cy);
    else if (added.nodes().some((node) => outside(node.position(), cy.extent()))) fit(cy);
    if (network.full) part("problem").textContent = "The chart is full, so some people are left out.";
  }

  function paint() {
    const number = slice();
    if (number < network.first) return;
    cy.batch(() => {
      cy.elements().classes("absent");
      for (const tie of network.ties.filter((each) => each.slice === number)) {
        const edge = cy.$id(key(tie.a, tie.b)).data({ tie, width: thickness(tie.mean) }).classes(sureness(tie.p_active));
        edge.connectedNodes().classes("");
      }
      for (const person of network.people) {
        const threat = person.trend[number - network.first];
        const label = caption(person.name ?? person.id, threat) + (person.review_overdue ? ", review overdue" : "");
        const node = cy.$id(key(person.id)).data({ person, threat, label, colour: shade(threat) });
        if (network.focus.includes(person.id)) node.classes(slider ? "focus" : "");
      }
    });
    if (!slider) return;
    part("slice").textContent = slider.ariaValueText = network.dates[number - network.first];
    part("graphml").search = part("anx").search = `${source.search}&slice=${number}`;
    part("people").replaceChildren(...cy.nodes().not(".absent").map(entry));
    describe(cy.$(":selected").not(".absent")[0]);
  }

  // The same people as buttons, for the keyboard and for screen readers.
  function entry(node) {
    const item = part("entry").content.cloneNode(true);
    item.querySelector("button").textContent = node.data("label").replace("\n", ", ");
    item.querySelector("button").addEventListener("click", () => choose(node));
    return item;
  }

  function choose(element) {
    cy.elements().unselect();
    describe(element.select());
    const person = element.data("person");
    if (person && element.connectedEdges().not(".absent").length < person.ties) load(person.id);
  }

  function describe(element) {
    part("chosen").hidden = !element;
    part("hint").hidden = Boolean(element);
    if (!element) return;
    const { person, threat, tie } = element.data();
    const names = element.connectedNodes().map((node) => node.data("person").name ?? node.data("person").id);
    part("name").textContent = person ? (person.name ?? person.id) : names.join(" and ");
    part("name").href = person ? person.page : `${network.tie_page}?${new URLSearchParams({ a: tie.a, b: tie.b })}`;
    part("about").textContent = person
      ? `${threat == null ? "Not scored" : `Threat ${formats.percent(threat)}`}. ` +
        `Ties drawn: ${element.connectedEdges().not(".absent").length}. Ties now: ${person.ties}.`
      : `Contact: ${tie.contact}. ` +
        `Chance that it is active: ${formats.percent(tie.p_active)}.`;
  }

  if (slider) {
    cy.on("tap", "node, edge", ({ target }) => setTimeout(() => choose(target)));
    slider.addEventListener("input", () => {
      if (past) return paint();
      past = true;
      load();
    });
    part("fit").addEventListener("click", () => fit(cy));
    part("png").addEventListener("click", async () => {
      const names = network.people.filter(({ id }) => network.focus.includes(id)).map(({ id, name }) => name ?? id);
      const dates = network.dates[slice() - network.first];
      const href = URL.createObjectURL(await picture(cy, { names, dates, ...root.dataset }));
      Object.assign(document.createElement("a"), { href, download: `network ${dates}.png` }).click();
    });
  } else {
    cy.on("tap", "node", ({ target }) => location.assign(target.data("person").page));
  }
  // A chart that is folded away has no size to be arranged in.
  const fold = root.closest("details:not([open])");
  if (fold) {
    root.ariaBusy = "false";
    fold.addEventListener("toggle", () => (cy.resize(), load()), { once: true });
  } else load();
}

const key = (...ids) => JSON.stringify(ids);
const outside = ({ x, y }, box) => x < box.x1 + 40 || x > box.x2 - 40 || y < box.y1 + 20 || y > box.y2 - 50;

forEvery("[data-network]", start);
