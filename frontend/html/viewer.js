// Steps through one trace: the controls, the timeline and the diagrams, all at the same step.

class Viewer {
  static MOST_LANES = 150;
  static MOST_DIAGRAMS = 24;

  constructor(title, trace, automata) {
    this.trace = trace;
    this.step = 0;
    this.lanes = trace.lanes.map((lane) => new Lane(lane));
    const byName = new Map(automata.map((automaton) => [automaton.name, automaton]));
    const variables = new Map(automata.map(({ name }) => [name, []]));
    for (const lane of this.lanes) {
      if (lane.kind === 'state' && lane.name.includes('.')) variables.get(lane.name.split('.')[0])?.push(lane);
    }
    this.diagrams = this.lanes.filter((lane) => lane.kind === 'state' && byName.has(lane.name))
      .map((lane) => new Diagram(byName.get(lane.name), lane, variables.get(lane.name)));
    this.timeline = new Timeline(trace, (step) => this.go(step));

    const last = trace.length - 1;
    const button = (id, text, hint, click) => html('button', { id, title: hint, click }, text);
    const zoom = (factor) => () => { this.timeline.zoom(factor); this.go(this.step); };
    const typed = (event) => { if (event.target.value !== '') this.go(Math.floor(event.target.value)); };
    this.keys = {
      ArrowLeft: () => this.go(this.step - 1),
      ArrowRight: () => this.go(this.following() ?? last),
      p: () => this.go(this.nearestEvent(-1)),
      n: () => this.go(this.nearestEvent(1)),
      Home: () => this.go(0),
      End: () => this.go(last),
      '+': zoom(1 / 2),
      '-': zoom(2),
    };
    this.number = html('input', { id: 'step', type: 'number', min: 0, max: last, 'aria-label': 'Step', input: typed });
    this.slider = html('input', { id: 'slider', type: 'range', min: 0, max: last, 'aria-label': 'Step', input: typed });
    this.filter = html('input', { id: 'filter', type: 'search', placeholder: 'Filter by name', input: () => this.select() });
    this.change = html('code', { id: 'change' });
    this.cards = html('div', { class: 'cards' });
    this.overflow = html('p', { class: 'faint' });
    this.element = html('section', {}, html('h2', {}, title),
      html('div', { class: 'controls' },
        html('div', {},
          button('first', 'First', 'Home', this.keys.Home),
          button('previous-event', '« Event', 'p: the last step that did more than count', this.keys.p),
          button('back', '‹ Back', 'Left arrow', this.keys.ArrowLeft),
          this.number, `of ${showCount(last)}`,
          button('forward', 'Next ›', 'Right arrow', this.keys.ArrowRight),
          button('next-event', 'Event »', 'n: the next step that does more than count', this.keys.n),
          button('last', 'Last', 'End', this.keys.End),
          trace.loop !== null && button('loop', `Loop at ${showCount(trace.loop)}`, 'The step after the last', () => this.go(trace.loop)),
          button('zoom-in', 'Zoom in', '+', this.keys['+']),
          button('zoom-out', 'Zoom out', '-', this.keys['-']),
          button('zoom-all', 'All', 'The whole trace', zoom(Infinity)),
          this.filter),
        this.slider, this.change),
      html('div', { class: 'lanes' }, this.timeline.canvas), this.cards, this.overflow);
  }

  following() { return this.step + 1 < this.trace.length ? this.step + 1 : this.trace.loop; }

  // The nearest step, in `direction`, at which a lane does more than count.
  nearestEvent(direction) {
    let best = direction > 0 ? this.trace.length - 1 : 0;
    for (const lane of this.matching) {
      const value = (index) => lane.values[lane.codes[index]];
      const isNumber = lane.kind === 'state' && lane.values.length > 2;
      const counts = (index) => familyOf(value(index)) === familyOf(value(index - 1))
        || (isNumber && Math.abs(value(index) - value(index - 1)) === 1);
      const start = direction > 0 ? lane.indexAt(this.step) + 1 : lane.indexAt(this.step - 1);
      for (let i = start; i > 0 && (best - lane.starts[i]) * direction > 0; i += direction) {
        if (!counts(i)) best = lane.starts[i];
      }
    }
    return best;
  }

  // Applies the filter. Where not everything fits, what changes comes first.
  select() {
    const wanted = this.filter.value.toLowerCase();
    const matches = (lane) => lane.name.toLowerCase().includes(wanted);
    const busiest = (items, most, laneOf) => (items.length <= most ? items
      : items.slice().sort((a, b) => (laneOf(b).starts.length > 1) - (laneOf(a).starts.length > 1)).slice(0, most));
    this.matching = this.lanes.filter(matches);
    const diagrams = this.diagrams.filter(({ lane }) => matches(lane));
    this.shownLanes = busiest(this.matching, Viewer.MOST_LANES, (lane) => lane);
    this.shownDiagrams = busiest(diagrams, Viewer.MOST_DIAGRAMS, ({ lane }) => lane);
    this.cards.replaceChildren(...this.shownDiagrams.map(({ card }) => card));
    const hidden = this.matching.length - this.shownLanes.length + diagrams.length - this.shownDiagrams.length;
    this.overflow.textContent = hidden > 0 ? `${showCount(hidden)} more lanes and diagrams; filter by name to see them.` : '';
    this.go(this.step);
  }

  go(step) {
    this.step = clamp(step, 0, this.trace.length - 1);
    this.number.value = this.slider.value = this.step;
    this.change.textContent = this.describe();
    this.timeline.draw(this.shownLanes, this.step);
    for (const diagram of this.shownDiagrams) diagram.draw(this.step, this.following());
  }

  describe() {
    const [changes, inputs] = [[], []];
    for (const lane of this.matching) {
      const value = lane.valueAt(this.step);
      const before = this.step > 0 ? lane.valueAt(this.step - 1) : lane.kind === 'signal' ? '0' : null;
      if (lane.kind === 'input') {
        if (value !== lane.values[0]) inputs.push(lane.values[0] === '0' ? lane.name : `${lane.name}=${value}`);
      } else if (value !== before && value !== '') {
        changes.push(lane.kind !== 'signal' ? `${lane.name}=${value}` : (value === '1' ? '+' : '-') + lane.name);
      }
    }
    return (changes.join('  ') || '(no change)') + (inputs.length > 0 ? `  | inputs: ${inputs.join(' ')}` : '');
  }
}
