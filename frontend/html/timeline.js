// The lanes of a trace, on a canvas. Drawing costs as much as there are pixels, however long the trace is.

// `Work` for `Work[3]`.
const familyOf = (value) => value.split('[')[0];

class Lane {
  constructor({ name, kind, values, changes }) {
    Object.assign(this, { name, kind, values });
    this.starts = new Uint32Array(changes.length / 2);
    this.codes = new Uint32Array(changes.length / 2);
    for (let i = 0, step = 0; i < this.starts.length; i++) {
      this.starts[i] = step += changes[2 * i];
      this.codes[i] = changes[2 * i + 1];
    }
    this.families = new Map([...new Set(values.map(familyOf))].map((family, number) => [family, number]));
    this.binary = values.every((value) => ['0', '1', 'FALSE', 'TRUE', 'false', 'true'].includes(value));
  }

  // The last change at or before `step`.
  indexAt(step) {
    let low = 0;
    for (let high = this.starts.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (this.starts[middle] <= step) low = middle;
      else high = middle;
    }
    return low;
  }

  valueAt(step) { return this.values[this.codes[this.indexAt(step)]]; }
}

class Timeline {
  static ROW = 22;
  static GUTTER = 190;

  constructor(trace, pick) {
    this.trace = trace;
    this.span = trace.length <= 24 ? trace.length : 16;
    this.first = 0;
    this.canvas = html('canvas', {
      role: 'img',
      'aria-label': 'Timeline of the trace',
      click: (event) => {
        const offset = event.offsetX - Timeline.GUTTER;
        if (offset >= 0) pick(this.first + Math.floor(offset / this.stepWidth));
      },
    });
  }

  zoom(factor) { this.span = clamp(Math.round(this.span * factor), Math.min(4, this.trace.length), this.trace.length); }

  x(step) { return Timeline.GUTTER + (clamp(step, this.first, this.first + this.span) - this.first) * this.stepWidth; }

  draw(lanes, step) {
    const { ROW, GUTTER } = Timeline;
    if (step < this.first || step >= this.first + this.span) this.first = step - (this.span >> 1);
    this.first = clamp(this.first, 0, this.trace.length - this.span);

    const width = Math.max(this.canvas.clientWidth, 2 * GUTTER);
    const height = ROW * (lanes.length + 1) + 4;
    this.stepWidth = (width - GUTTER - 4) / this.span;
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    const style = getComputedStyle(this.canvas);
    this.colour = (name) => style.getPropertyValue(`--${name}`);
    const pen = this.canvas.getContext('2d');
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `11.5px ${this.colour('mono')}`;
    pen.textBaseline = 'middle';
    this.letter = pen.measureText('0').width;

    this.drawRuler(pen);
    lanes.forEach((lane, row) => this.drawLane(pen, lane, ROW * (row + 1)));
    pen.strokeStyle = this.colour('accent');
    pen.lineWidth = 2;
    pen.strokeRect(this.x(step), 1, this.stepWidth, height - 2);
  }

  drawRuler(pen) {
    const { loop, length } = this.trace;
    const middle = Timeline.ROW / 2;
    if (loop !== null) {
      pen.fillStyle = `${this.colour('unknown').trim()}33`;
      pen.fillRect(this.x(loop), 0, this.x(length) - this.x(loop), Timeline.ROW - 2);
    }
    pen.fillStyle = this.colour('faint');
    pen.fillText(loop === null ? 'step' : 'step (loop shaded)', 8, middle);
    const room = (String(length).length + 2) * this.letter;
    let stride = 1;
    for (let i = 0; stride * this.stepWidth < room; i++) stride *= i % 3 === 1 ? 2.5 : 2;
    for (let step = Math.ceil(this.first / stride) * stride; step < this.first + this.span; step += stride) {
      pen.fillText(step, this.x(step) + 4, middle);
    }
  }

  drawLane(pen, lane, top) {
    const { ROW, GUTTER } = Timeline;
    const tone = this.colour({ state: 'ink', define: 'ink', signal: 'holds', input: 'unknown' }[lane.kind]);
    pen.fillStyle = tone;
    pen.fillText(clip((lane.kind === 'input' ? 'in: ' : '') + lane.name, Math.floor((GUTTER - 14) / this.letter)), 8, top + ROW / 2);

    const stepsInPixel = Math.ceil(1 / this.stepWidth);
    for (let step = this.first, end; step < this.first + this.span; step = end) {
      const index = lane.indexAt(step);
      const next = lane.starts[index + 1] ?? this.trace.length;
      end = Math.max(next, step + stepsInPixel);
      const value = lane.values[lane.codes[index]];
      const left = this.x(step);
      const width = this.x(end) - left;
      if (lane.binary) {
        const high = value === '1' || value === 'TRUE' || value === 'true' || next < end;
        pen.fillStyle = high ? tone : this.colour('line');
        pen.fillRect(left, top + (high ? 6 : 15), width, high ? 10 : 1);
      } else if (value !== '') {
        const hue = 215 + 137.5 * lane.families.get(familyOf(value));  // the golden angle keeps hues apart
        pen.fillStyle = `hsl(${hue} 65% 55% / 28%)`;
        pen.fillRect(left, top + 2, width > 4 ? width - 1 : width, ROW - 4);
        const room = Math.floor((width - 6) / this.letter);
        pen.fillStyle = this.colour('ink');
        // Where the name does not fit, the first of a run has it and the rest have their indices.
        const counting = step > this.first && familyOf(lane.valueAt(step - 1)) === familyOf(value);
        const text = value.length <= room ? value : counting ? value.slice(familyOf(value).length) : familyOf(value);
        if (room >= Math.min(3, text.length)) pen.fillText(clip(text, room), left + 4, top + ROW / 2);
      }
    }
  }
}
