// One automaton, with its nodes on an ellipse. A large one shows only the current node and its neighbours.

class Diagram {
  static MOST_NODES = 10;
  static MOST_VARIABLES = 24;
  static WIDTH = 290;

  constructor(automaton, lane, variables) {
    Object.assign(this, automaton, { lane, variables, card: html('div', { class: 'card' }) });
    this.arcs = new Map(Object.entries(this.exits));
    this.numbers = new Map(this.nodes.map((node, number) => [node.name, number]));
  }

  nodeOf(value) { return this.numbers.get(value) ?? this.numbers.get(familyOf(value)); }

  visibleFrom(current, next) {
    if (this.nodes.length <= Diagram.MOST_NODES) return this.nodes.map((_, number) => number);
    const near = new Set([current, next ?? current]);
    for (const { from, to } of this.edges) {
      if (near.size < Diagram.MOST_NODES && (from === current || to === current)) near.add(from).add(to);
    }
    return [...near].sort((a, b) => a - b);
  }

  // `following` is the step after `step`, or null at the end of a finite trace.
  draw(step, following) {
    const value = this.lane.valueAt(step);
    const current = this.nodeOf(value);
    const nextValue = following === null ? null : this.lane.valueAt(following);
    const next = nextValue && this.nodeOf(nextValue);
    const visible = this.visibleFrom(current, next);
    const height = visible.length <= 2 ? 90 : visible.length <= 6 ? 160 : 230;

    const places = new Map(visible.map((number, i) => {
      const { name, size } = this.nodes[number];
      const label = clip(number === current ? value : size > 1 ? `${name}[…]` : name, 14);
      const angle = 2 * Math.PI * (i / visible.length - (visible.length === 2 ? 0.5 : 0.25));
      const radius = visible.length === 1 ? 0 : 1;
      const x = Diagram.WIDTH / 2 + radius * 92 * Math.cos(angle);
      const y = height / 2 + radius * (height / 2 - 32) * Math.sin(angle);
      return [number, { x, y, label, half: label.length * 3.4 + 8 }];
    }));

    const isTaken = (edge) => edge.from === current && edge.to === next;
    const arrows = this.edges.filter(({ from, to }) => places.has(from) && places.has(to)).map((edge) =>
      svg('g', { class: isTaken(edge) ? 'edge taken' : 'edge' },
        Diagram.arrow(places.get(edge.from), places.get(edge.to), height)));
    const boxes = [...places].map(([number, { x, y, label, half }]) => {
      const { name, size } = this.nodes[number];
      return svg('g', { class: `node${number === current ? ' current' : ''}${number === this.initial ? ' initial' : ''}` },
        svg('title', {}, size > 1 ? `${name}: ${showCount(size)} states` : name),
        svg('rect', { x: x - half, y: y - 11, width: 2 * half, height: 22, rx: size > 1 ? 2 : 11 }),
        svg('text', { x, y }, label));
    });
    const arcs = this.arcs.get(value) ?? (nextValue ? [{ to: nextValue, guard: 'true' }] : []);
    // A trace has the next state, which does not tell arcs with one target apart.
    const isClear = arcs.filter(({ to }) => to === nextValue).length === 1;
    const exits = arcs.map((arc) =>
      html('pre', { class: isClear && arc.to === nextValue ? 'taken' : '' }, Diagram.arcText(arc)));
    const values = this.variables.slice(0, Diagram.MOST_VARIABLES)
      .map((lane) => `${lane.name.slice(this.name.length + 1)}=${lane.valueAt(step)}`);
    if (this.variables.length > values.length) values.push('…');

    const hidden = this.nodes.length - visible.length;
    this.card.classList.toggle('moved',
      step > 0 && [this.lane, ...this.variables].some((lane) => lane.valueAt(step - 1) !== lane.valueAt(step)));
    this.card.replaceChildren(
      html('h3', {}, this.name, hidden > 0 && html('span', { class: 'faint' }, ` and ${showCount(hidden)} more states`)),
      svg('svg', { viewBox: `0 0 ${Diagram.WIDTH} ${height}`, role: 'img', 'aria-label': `${this.name} in ${value}` }, arrows, boxes),
      ...(values.length > 0 ? [html('p', { class: 'values' }, values.join('  '))] : []),
      ...exits);
  }

  static arcText({ to, guard, after_else: afterElse, assignments }) {
    const condition = guard === 'true' ? '' : guard === 'otherwise' ? ' otherwise' : ` when ${guard}`;
    return `${afterElse ? 'else ' : ''}→ ${to}${condition}${assignments ? ` do ${assignments}` : ''}`;
  }

  // Where the line from the middle of a box towards `goal` leaves it.
  static rim(box, goal) {
    const [dx, dy] = [goal.x - box.x, goal.y - box.y];
    const scale = Math.min((box.half + 1) / Math.abs(dx), 12 / Math.abs(dy));
    return { x: box.x + dx * scale, y: box.y + dy * scale };
  }

  static arrow(from, to, height) {
    let [start, end, bend, path] = [];
    if (from === to) {
      const side = from.y > height / 2 + 1 ? 1 : -1;
      const x = from.x + (from.x < Diagram.WIDTH / 2 - 1 ? -8 : from.x > Diagram.WIDTH / 2 + 1 ? 8 : 0);
      [end, bend] = [{ x: x + 7, y: from.y + side * 12 }, { x: x + 16, y: from.y + side * 34 }];
      path = `M${x - 7} ${end.y}C${x - 16} ${bend.y} ${bend.x} ${bend.y} ${end.x} ${end.y}`;
    } else {
      bend = { x: (from.x + to.x) / 2 + (to.y - from.y) * 0.14, y: (from.y + to.y) / 2 - (to.x - from.x) * 0.14 };
      [start, end] = [Diagram.rim(from, bend), Diagram.rim(to, bend)];
      path = `M${start.x} ${start.y}Q${bend.x} ${bend.y} ${end.x} ${end.y}`;
    }
    const degrees = Math.atan2(end.y - bend.y, end.x - bend.x) * 180 / Math.PI;
    return [svg('path', { d: path }),
      svg('polygon', { points: '1,0 -7,3.6 -7,-3.6', transform: `translate(${end.x} ${end.y}) rotate(${degrees})` })];
  }
}
