// A model's transitions as a table, each cell as dark as its number is large.
import { h } from './dom.js';
import { decimal, plural } from './format.js';
import { note, scroller } from './parts.js';

const legends = {
  probability: 'The chance, in percent, that the tag of a column follows the tag of a row.',
  weight: 'What the tag of a column scores for following the tag of a row. Orange counts against it.',
};

export function heatMap({ measure, tags, omitted, start, steps, stop }) {
  const columns = stop ? [...tags, '⟨end⟩'] : tags;
  const rows = [['⟨start⟩', start], ...tags.map((tag, i) => [tag, stop ? [...steps[i], stop[i]] : steps[i]])];
  const largest = Math.max(...rows.flatMap(([, values]) => values).map(Math.abs)) || 1;

  // By the square root, so that rare steps still show beside the common ones.
  const cell = (from, to, value) => h('td',
    {
      class: value < 0 && 'negative',
      title: `${from} → ${to}: ${value.toPrecision(3)}`,
      '--heat': Math.sqrt(Math.abs(value) / largest),
    },
    measure === 'weight' ? decimal(value, 1) : Math.round(100 * value) || '');

  return [
    scroller('Transitions', h('table', { class: 'heat' },
      h('tr', {}, h('td'), columns.map(tag => h('th', { scope: 'col' }, h('span', {}, tag)))),
      rows.map(([from, values]) =>
        h('tr', {}, h('th', { scope: 'row' }, from), values.map((value, i) => cell(from, columns[i], value)))))),
    note(legends[measure] + (omitted ? ` Left out: ${plural(omitted, 'lesser tag')}.` : '')),
  ];
}
