// Lays out the page from its data. The address may end in `#step=N` to open the first trace at that step.

const { run, comparisons, automata = [] } = JSON.parse(document.getElementById('data').textContent);
const stage = html('div');
let viewer = null;

function traceButton(title, trace) {
  const button = html('button', {
    class: 'open',
    click: () => {
      for (const other of document.querySelectorAll('.open')) other.setAttribute('aria-pressed', other === button);
      viewer = new Viewer(title, trace, automata);
      stage.replaceChildren(viewer.element);
      viewer.select();
    },
  }, `${showCount(trace.length)} ${trace.length === 1 ? 'step' : 'steps'}`);
  return button;
}

function summary() {
  const settings = [...Object.entries(run.constants).map(([name, value]) => `${name}=${value}`),
    `reduce ${run.reduce}`, `fairness ${run.fairness}`, `threads ${run.threads}`,
    showSeconds(run.seconds), `peak memory ${showBytes(run.peak_rss_bytes)}`];
  return [html('p', { class: 'faint' }, settings.join(' · ')),
    run.reason && html('p', { class: 'unknown' }, `unknown: ${run.reason}`)];
}

// The further paths of evidence that is a tree. `parent` names the path that they leave.
function branchList(branches, parent) {
  return branches.length > 0 && html('ul', { class: 'branches' }, branches.map((branch, i) => {
    const name = `${parent}.${i + 1}`;
    const claim = `is ${branch.holds} at step ${showCount(branch.from)}`;
    return html('li', {}, html('code', {}, branch.formula), ` ${claim} `,
      traceButton(`Branch ${name}: ${branch.formula} ${claim} of ${parent}`, branch.trace), branchList(branch.branches, name));
  }));
}

function verdicts() {
  const note = (...parts) => html('div', { class: 'faint' }, parts);
  const row = ({ name, verdict, value, formula, read_as: reading, remark, engine, reduction, reason, states_stored: stored,
    initial_states: initial, trace, branches }) => html('tr', {},
    html('td', {}, name),
    html('td', { class: verdict }, `${value ?? verdict}`),
    html('td', {}, html('code', {}, formula), reading && note('read as ', html('code', {}, reading)), remark && note(remark),
      initial && note(`it holds in ${showCount(initial.satisfying)} of the ${showCount(initial.total)} initial states`)),
    html('td', {}, html('details', verdict === 'unknown' ? { open: '' } : {},
      html('summary', {}, engine === 'explicit' ? `explicit: ${reduction || 'none'}` : engine), reason)),
    html('td', {}, showCount(stored)),
    html('td', {}, trace && traceButton(`${verdict === 'holds' ? 'Witness for' : 'Counterexample to'} ${name}`, trace),
      branchList(branches, name)));
  const titles = ['Property', 'Verdict', 'Formula', 'Engine', 'States stored', 'Trace'];
  return html('table', { id: 'verdicts' }, html('tr', {}, titles.map((title) => html('th', {}, title))), run.properties.map(row));
}

function warnings() {
  return [...(run.fault ? [{ kind: 'fault in the model', ...run.fault }] : []), ...run.warnings].map(({ kind, message, trace }) =>
    html('div', { class: 'warning' }, html('pre', {}, message), trace && traceButton(`Warning: ${kind}`, trace)));
}

// `rows` are [label, amount, class of the bar].
function chart(title, show, rows) {
  const most = rows.reduce((greatest, [, amount]) => Math.max(greatest, amount), Number.MIN_VALUE);
  return html('div', { class: 'card chart' }, html('h3', {}, title), html('div', { class: 'bars' },
    rows.map(([label, amount, side = '']) => [html('span', {}, label),
      html('div', { class: `bar ${side}`, style: `width: ${100 * amount / most}%` }), html('span', {}, show(amount))])));
}

function memory() {
  const rows = [['whole process', run.peak_rss_bytes, 'full'], ...Object.entries(run.bytes)];
  return [html('h2', {}, 'Memory'), html('div', { class: 'cards charts' }, chart('Peak bytes by purpose', showBytes, rows))];
}

function savings() {
  const sides = (label, comparison, read) =>
    ['full', 'reduced'].map((side) => [label ? `${label}, ${side}` : side, read(comparison[side]) ?? 0, side]);
  const overall = (read) => comparisons.flatMap((comparison) => sides(comparison.point, comparison, read));
  const details = comparisons.map((comparison) => {
    const at = comparison.point && ` with ${comparison.point}`;
    const purposes = Object.keys(run.bytes).filter((purpose) => comparison.full.bytes[purpose] + comparison.reduced.bytes[purpose] > 0);
    return [chart(`Peak bytes by purpose${at}`, showBytes,
      purposes.flatMap((purpose) => sides(purpose, comparison, (side) => side.bytes[purpose]))),
    chart(`States stored${at}`, showCount, comparison.reduced.properties.flatMap(({ name }, i) =>
      sides(name, comparison, (side) => side.properties[i]?.states_stored)))];
  });
  return [html('h2', {}, 'Full against reduced'),
    ...comparisons.map(({ point, conclusion }) => html('p', {}, point && `${point}: `, conclusion)),
    html('div', { class: 'cards charts' },
      chart('Peak resident memory', showBytes, overall((side) => side.peak_rss_bytes)),
      chart('Time', showSeconds, overall((side) => side.seconds)), details)];
}

fill(document.body, {}, [summary(), verdicts(), warnings(), comparisons.length > 0 ? [savings(), stage] : [stage, memory()]]);
(document.querySelector('.fails ~ td .open') ?? document.querySelector('.open'))?.click();
viewer?.go(Number(/step=(\d+)/.exec(location.hash)?.[1] ?? 0));

addEventListener('resize', () => viewer?.go(viewer.step));
addEventListener('keydown', (event) => {
  const action = viewer?.keys[event.key];
  if (!action || event.target.tagName === 'INPUT' || event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault();
  action();
});
