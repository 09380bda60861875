// Each chip as a row of its sixteen outputs. Layout and health come from the integration, levels from the lights.

const OUTPUTS = 16;
const HOLD_MS = 500;
const RESULT_MS = 20000;
const RETRY_MS = 3000;
const CHIPS_IN_VIEW = 8;

// The icon, the words for one, and the words for many.
const FAULTS = {
  open: ["mdi:lightbulb-off-outline", "Open LED", "open LEDs"],
  short: ["mdi:flash", "Shorted LED", "shorted LEDs"],
  leakage: ["mdi:water", "Leaking output", "leaking outputs"],
  open_or_short: ["mdi:alert", "Open or shorted LED", "open or shorted LEDs"],
  thermal_warning: ["mdi:thermometer-alert", "Overheating"],
  thermal_shutdown: ["mdi:fire", "Thermal shutdown"],
  overheated_or_unpowered: ["mdi:power-plug-off", "Overheated or no LED supply"],
  iref_short: ["mdi:flash-alert", "IREF shorted"],
  link_broken: ["mdi:link-off", "Link broken"],
  bus_failed: ["mdi:alert-octagon", "Bus failure"],
};
const STATES = {
  ok: ["mdi:link", "Link OK", "good"],
  link_broken: [...FAULTS.link_broken, "bad"],
  bus_failed: [...FAULTS.bus_failed, "bad"],
  offline: ["mdi:lan-disconnect", "Offline"],
  waiting: ["mdi:timer-sand", "Not checked yet"],
  unchecked: ["mdi:eye-off-outline", "No read-back"],
};
const PROTECTION = { derated: "dimmed", off: "turned off", recovering: "recovering" };
const AMBER = [255, 184, 56];
const ROLES = {
  red: [255, 72, 64],
  green: [48, 209, 88],
  blue: [64, 140, 255],
  white: [255, 244, 224],
  warm: [255, 200, 130],
  cold: [190, 222, 255],
};

const STYLE = `
  ha-card { container-type: inline-size; overflow: hidden; height: 100%; }
  section, .empty { padding: 16px; margin: 0; }
  section + section { border-top: 1px solid var(--divider-color); }
  header, .label, .badge, li { display: flex; align-items: center; gap: 8px; }
  header > div { flex: 1; min-width: 0; }
  h2 { margin: 0; font-size: 20px; font-weight: 400; line-height: 1.3; }
  h2, .caption { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  ha-icon { --mdc-icon-size: 16px; display: flex; flex: none; }
  button { font: inherit; border: 0; padding: 0; background: none; cursor: pointer; }
  button:focus-visible { outline: 2px solid var(--primary-color); outline-offset: 1px; }
  .test { padding: 0 16px; height: 36px; border-radius: 18px; font-weight: 500; color: var(--primary-color);
    background: color-mix(in srgb, var(--primary-color) 12%, transparent); }
  .test[aria-disabled="true"] { opacity: 0.5; cursor: default; }
  .label, .empty, .result { color: var(--secondary-text-color); font-size: 13px; }
  .result { margin: 8px 0 0; }
  .result:empty, ul:empty { display: none; }
  .badge { gap: 4px; white-space: nowrap; }
  .good ha-icon { color: var(--success-color); }
  .warn { --tone: var(--warning-color); }
  .bad { --tone: var(--error-color); }
  .warn, .bad { color: var(--primary-text-color); }
  .warn ha-icon, .bad ha-icon { color: var(--tone); }
  ul { display: grid; gap: 4px; margin: 12px 0 0; padding: 0; }
  li { padding: 8px 12px; border-radius: 8px; overflow-wrap: anywhere;
    background: color-mix(in srgb, var(--tone) 12%, transparent); }
  li ha-icon { --mdc-icon-size: 20px; }
  .long { max-height: min(70vh, 560px); overflow-y: auto; margin: 8px -16px -16px; padding: 0 16px 16px; }
  .chip .label { margin: 12px 0 4px; }
  .chip b { flex: none; font-weight: 500; color: var(--primary-text-color); }
  .caption { flex: 1; }
  .row { display: grid; grid-template-columns: repeat(16, 1fr); padding: 4px; border-radius: 12px;
    background: color-mix(in srgb, var(--primary-text-color) 5%, transparent); }
  .output { display: grid; place-items: center; min-width: 0; height: 30px; margin: 4px 0; border-radius: 20px;
    user-select: none; -webkit-user-select: none; -webkit-touch-callout: none;
    -webkit-tap-highlight-color: transparent; touch-action: manipulation; }
  .output[aria-disabled="true"] { opacity: 0.45; cursor: default; }
  .joined { background: color-mix(in srgb, var(--mix) 45%, transparent); }
  .follows { border-start-start-radius: 0; border-end-start-radius: 0; }
  .leads { border-start-end-radius: 0; border-end-end-radius: 0; }
  .led { display: grid; place-items: center; box-sizing: border-box; width: 24px; height: 24px;
    border-radius: 50%; font-size: 11px; color: var(--secondary-text-color); pointer-events: none;
    border: 1px solid var(--divider-color); background-color: var(--card-background-color);
    transition: background-color 0.25s, box-shadow 0.25s; }
  .lit .led { color: var(--primary-text-color); border-color: color-mix(in srgb, rgb(var(--glow)) 85%, black);
    background-color: color-mix(in srgb, rgb(var(--glow)) calc(20% + 80% * var(--level)), var(--card-background-color));
    box-shadow: 0 0 calc(3px + 9px * var(--level)) calc(2px * var(--level)) rgb(var(--glow) / calc(0.7 * var(--level))); }
  .lit.bright .led { color: #111; }
  .unused { cursor: default; }
  .unused .led { width: 6px; height: 6px; border: 0; background: var(--divider-color); }
  .faulty .led { border: 2px solid var(--error-color); color: var(--error-color); }
  .faulty[aria-pressed="true"] .led { background-color: var(--error-color); color: white; }
  @container (max-width: 450px) {
    .row { grid-template-columns: repeat(8, 1fr); }
    .output { height: 38px; margin: 2px 0; }
    button .led { width: 30px; height: 30px; }
  }
  @media (prefers-reduced-motion) { .led { transition: none; } }
`;

// Children that are strings become text nodes, so no name is ever read as HTML.
function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const range = (length) => Array.from({ length }, (_, n) => n);
const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const icon = (name) => h("ha-icon", { icon: name });
const badge = (name, words, tone = "") => h("span", { class: `badge ${tone}` }, icon(name), words);
const toneOf = (fault) => (fault === "thermal_warning" || fault === "leakage" ? "warn" : "bad");

function describeProblem({ fault, scope, chips, lights }, layout, health) {
  const [, one, many] = FAULTS[fault];
  const place = chips.length > 4 ? plural(chips.length, "chip") : `chip${chips.length > 1 ? "s" : ""} ${chips.join(", ")}`;
  if (fault === "link_broken") return `${one}: found ${health.chips_found ?? "none"} of ${plural(layout.count, "chip")}`;
  if (scope === "light") return `${one}: ${lights[0].name} (${place}, OUT${lights[0].outputs.join(", OUT")})`;
  if (scope === "many") return `${lights.flatMap((light) => light.outputs).length} ${many} on ${place}: check the LED supply`;
  return scope === "chips" ? `${one}: ${place}` : `${one}: see the bridge's log`;
}

function chipBadge(chip, health, used) {
  if (!chip) return health.state === "ok" || health.state === "unchecked" ? "" : badge(...STATES[health.state]);
  const [flag] = chip.flags;
  const action = PROTECTION[chip.protection];
  if (flag) return badge(FAULTS[flag][0], FAULTS[flag][1] + (action ? `, ${action}` : ""), toneOf(flag));
  if (action) return badge("mdi:thermometer-chevron-down", `Was too hot, ${action}`, "warn");
  const faults = new Set(Object.values(chip.channels).flat()).size;
  if (faults) return badge("mdi:alert-circle", plural(faults, "fault"), "bad");
  if (used && chip.untested.length >= used) return badge("mdi:help-circle-outline", "LEDs not tested yet");
  return badge("mdi:check", "OK", "good");
}

// The share of a light's brightness that one of its outputs gets.
function share(role, attributes) {
  const { rgbw_color, rgb_color, color_temp_kelvin, min_color_temp_kelvin: warm, max_color_temp_kelvin: cold } = attributes;
  if (role === "warm" || role === "cold") {
    const coldness = (color_temp_kelvin - warm) / (cold - warm) || 0;
    return role === "cold" ? coldness : 1 - coldness;
  }
  return ((rgbw_color ?? rgb_color)?.[["red", "green", "blue", "white"].indexOf(role)] ?? 255) / 255;
}

class Output {
  constructor(channel, light, role) {
    Object.assign(this, { channel, light, role, led: h("span", { class: "led" }) });
    this.element = light
      ? h("button", { class: "output", tabindex: -1 }, this.led)
      : h("span", { class: "output unused", title: `OUT${channel % OUTPUTS}: unused` }, this.led);
    // The outputs of one light share a capsule in its colour.
    this.element.classList.toggle("joined", light?.channels.length > 1);
    this.element.classList.toggle("follows", Boolean(light?.channels.includes(channel - 1)));
    this.element.classList.toggle("leads", Boolean(light?.channels.includes(channel + 1)));
  }

  paint(entity, chip) {
    if (this.painted && entity === this.entity && chip === this.chip) return;
    Object.assign(this, { entity, chip, painted: true });
    const { element, light, role, channel } = this;
    const attributes = entity?.attributes ?? {};
    const on = entity?.state === "on";
    const brightness = (attributes.brightness ?? 255) / 255;
    const level = on && chip?.protection !== "off" ? brightness * share(role, attributes) : 0;
    const fault = Object.keys(chip?.channels ?? {}).find((key) => chip.channels[key].includes(channel));
    this.usable = on || entity?.state === "off";

    const state = on ? `${Math.max(1, Math.round(brightness * 100))}%` : this.usable ? "off" : "unavailable";
    const pin = `OUT${channel % OUTPUTS}${role in ROLES ? ` ${role}` : ""}`;
    element.title = element.ariaLabel = [light.name, pin, state, FAULTS[fault]?.[1]].filter(Boolean).join(" · ");
    element.ariaPressed = on;
    element.ariaDisabled = !this.usable;
    element.classList.toggle("lit", level > 0 && !fault);
    element.classList.toggle("bright", level > 0.5);
    element.classList.toggle("faulty", Boolean(fault));
    element.style.setProperty("--level", level);
    element.style.setProperty("--glow", (ROLES[role] ?? AMBER).join(" "));
    element.style.setProperty("--mix", on ? `rgb(${attributes.rgb_color ?? AMBER})` : "var(--disabled-color)");
    this.led.replaceChildren(fault ? icon(FAULTS[fault][0]) : channel % OUTPUTS);
  }
}

class ChainView {
  constructor(layout) {
    this.layout = layout;
    this.outputs = range(layout.count * OUTPUTS).map((channel) => new Output(channel));
    for (const light of layout.lights) {
      light.channels.forEach((channel, n) => (this.outputs[channel] = new Output(channel, light, light.roles[n])));
    }
    this.used = this.outputs.filter((output) => output.light);
    this.used.forEach((output) => this.listen(output));
    this.select(this.used[0]);

    this.link = h("span");
    this.problems = h("ul", { "aria-live": "polite" });
    this.result = h("p", { class: "result", role: "status" });
    this.test = h("button", { class: "test" }, "Self-test");
    this.test.onclick = () => this.selfTest();
    this.chips = range(layout.count).map((n) => ({
      caption: h("span", { class: "caption" }),
      status: h("span"),
      outputs: this.outputs.slice(n * OUTPUTS, (n + 1) * OUTPUTS),
    }));
    const rows = this.chips.map(({ caption, status, outputs }, n) =>
      h(
        "div",
        { class: "chip", role: "group", "aria-label": `Chip ${n}` },
        h("div", { class: "label" }, h("b", {}, `Chip ${n}`), caption, status),
        h("div", { class: "row" }, ...outputs.map((output) => output.element)),
      ),
    );
    const summary = h("div", { class: "label" }, `${layout.count} × ${layout.model}`, this.link);
    this.element = h(
      "section",
      {},
      h("header", {}, h("div", {}, h("h2", {}, layout.name), summary), layout.testable ? this.test : ""),
      this.result,
      this.problems,
      h("div", { class: layout.count > CHIPS_IN_VIEW ? "long" : "" }, ...rows),
    );
  }

  showHealth({ health, problems }) {
    this.health = health;
    this.link.replaceChildren(badge(...STATES[health.state]));
    this.chips.forEach(({ status, outputs }, n) =>
      status.replaceChildren(chipBadge(health.chips[n], health, outputs.filter((output) => output.light).length)),
    );
    this.problems.replaceChildren(
      ...problems.map((problem) =>
        h("li", { class: toneOf(problem.fault) }, icon(FAULTS[problem.fault][0]), describeProblem(problem, this.layout, health)),
      ),
    );
  }

  paint(hass) {
    this.hass = hass;
    for (const output of this.used) {
      output.paint(hass.states[output.light.entity_id], this.health.chips[Math.floor(output.channel / OUTPUTS)]);
    }
    this.caption(this.captioned);
  }

  listen(output) {
    const { element, light } = output;
    let timer;
    let held = false;
    const details = () => {
      const event = { detail: { entityId: light.entity_id }, bubbles: true, composed: true };
      if (light.entity_id) element.dispatchEvent(new CustomEvent("hass-more-info", event));
    };
    const hold = () => {
      clearTimeout(timer);
      held = true;
      details();
    };
    element.onpointerdown = () => {
      held = false;
      timer = setTimeout(hold, HOLD_MS);
    };
    element.onpointerup = element.onpointercancel = () => clearTimeout(timer);
    element.onpointerenter = () => this.caption(output);
    element.onpointerleave = ({ pointerType }) => {
      clearTimeout(timer);
      if (pointerType === "mouse") this.caption();
    };
    element.oncontextmenu = (event) => {
      event.preventDefault();
      hold();
    };
    element.onclick = ({ detail: clicks }) => {
      if ((held && clicks) || !output.usable) return;
      // Home Assistant shows a failure itself.
      this.hass.callService("light", "toggle", { entity_id: light.entity_id }).catch(() => {});
    };
    element.onfocus = () => {
      this.select(output);
      this.caption(output);
    };
    element.onblur = () => this.caption();
    element.onkeydown = (event) => {
      if (event.key === "Enter" && event.shiftKey) details();
      else if (!this.move(output, event.key)) return;
      event.preventDefault();
    };
  }

  // A chain is one tab stop, or a thousand lights would trap the keyboard.
  select(output) {
    if (this.selected) this.selected.element.tabIndex = -1;
    this.selected = output;
    if (output) output.element.tabIndex = 0;
  }

  move(from, key) {
    const columns = getComputedStyle(from.element.parentElement).gridTemplateColumns.split(" ").length;
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[key];
    let to = { Home: this.used[0], End: this.used.at(-1) }[key];
    for (let n = from.channel + step; !to && this.outputs[n]; n += Math.sign(step)) {
      if (this.outputs[n].light) to = this.outputs[n];
    }
    to?.element.focus();
    return Boolean(step || to);
  }

  // A touch screen has no tooltips, so the output in hand is named above its row.
  caption(output) {
    const of = ({ channel }) => this.chips[Math.floor(channel / OUTPUTS)].caption;
    if (this.captioned) of(this.captioned).textContent = "";
    this.captioned = output;
    if (output) of(output).textContent = output.element.title;
  }

  async selfTest() {
    if (this.test.ariaDisabled === "true") return;
    this.test.ariaDisabled = true;
    clearTimeout(this.resultTimer);
    this.result.textContent = "Testing…";
    const data = { config_entry_id: this.layout.entry_id, chain: this.layout.id };
    try {
      const { response } = await this.hass.callService("tlc2mqtt", "self_test", data, undefined, false, true);
      const found = response.link === "broken" ? "a broken link" : plural(response.faults.length, "fault");
      this.result.textContent = response.ok ? "The self-test passed." : `The self-test found ${found}.`;
    } catch (error) {
      this.result.textContent = error.message ?? "The self-test could not run.";
    }
    this.test.ariaDisabled = false;
    this.resultTimer = setTimeout(() => this.result.replaceChildren(), RESULT_MS);
  }
}

class Tlc2mqttCard extends HTMLElement {
  #card = h("ha-card");
  #views = new Map(); // by layout, so that a change of health keeps the focus and the scroll position
  #config = {};
  #hass;
  #chains;
  #subscription;

  constructor() {
    super();
    this.attachShadow({ mode: "open" }).append(h("style", {}, STYLE), this.#card);
  }

  static getConfigForm() {
    return {
      schema: ["bridge", "chain"].map((name) => ({ name, selector: { text: {} } })),
      computeLabel: ({ name }) => `Show only this ${name} (ID, optional)`,
    };
  }

  setConfig(config) {
    this.#config = config;
    this.#render();
  }

  set hass(hass) {
    this.#hass = hass;
    this.#subscribe();
    for (const view of this.#views.values()) view.paint(hass);
  }

  getCardSize() {
    return [...this.#views.values()].reduce((size, view) => size + 2 + 1.5 * Math.min(view.layout.count, CHIPS_IN_VIEW), 1);
  }

  getGridOptions() {
    return { columns: 12, min_columns: 9 };
  }

  connectedCallback() {
    this.#subscribe();
  }

  disconnectedCallback() {
    this.#hass?.connection.removeEventListener("ready", this.#resubscribe);
    this.#subscription?.then((unsubscribe) => unsubscribe?.()).catch(() => {});
    this.#subscription = undefined;
  }

  // The connection's own resubscribing gives up if it comes before the integration has loaded.
  #resubscribe = () => {
    this.#hass.connection.removeEventListener("ready", this.#resubscribe);
    this.#subscription = undefined;
    this.#subscribe();
  };

  #subscribe() {
    if (this.#subscription || !this.#hass || !this.isConnected) return;
    const { connection } = this.#hass;
    const receive = ({ chains }) => {
      this.#chains = chains;
      this.#render();
    };
    const subscription = connection.subscribeMessage(receive, { type: "tlc2mqtt/subscribe" }, { resubscribe: false }).catch(() => {
      setTimeout(() => this.#subscription === subscription && this.#resubscribe(), RETRY_MS);
    });
    this.#subscription = subscription;
    connection.addEventListener("ready", this.#resubscribe);
  }

  #render() {
    const { bridge, chain } = this.#config;
    const matches = (wanted, id) => !wanted || String(wanted) === id;
    const before = this.#views;
    this.#views = new Map();
    for (const data of this.#chains ?? []) {
      if (!matches(bridge, data.layout.bridge) || !matches(chain, data.layout.id)) continue;
      const key = JSON.stringify(data.layout);
      const view = before.get(key) ?? new ChainView(data.layout);
      view.showHealth(data);
      view.paint(this.#hass);
      this.#views.set(key, view);
    }
    const sections = [...this.#views.values()].map((view) => view.element);
    if (!sections.length) sections.push(h("p", { class: "empty" }, this.#whyEmpty()));
    const shown = this.#card.children;
    if (sections.length !== shown.length || sections.some((section, n) => section !== shown[n])) {
      this.#card.replaceChildren(...sections);
    }
  }

  #whyEmpty() {
    if (!this.#chains) return "Loading…";
    if (this.#chains.length) return "No chain matches this card's bridge and chain.";
    return "No bridge has announced itself. Start one, and add it under Settings > Devices & services.";
  }
}

// Home Assistant replaces the element registry as it starts, and would not see a card defined before that.
customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get("tlc2mqtt-card")) return;
  customElements.define("tlc2mqtt-card", Tlc2mqttCard);
  (window.customCards ??= []).push({
    type: "tlc2mqtt-card",
    name: "tlc2mqtt",
    description: "Every output of your LED drivers, with its brightness and faults.",
    preview: true,
  });
});
